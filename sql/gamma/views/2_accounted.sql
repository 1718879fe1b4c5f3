-- GOST 34632-2020, 9.4.1 (table И.3). One row an accounted failure, or a planned repair that ends the period.
create or replace view gamma_accounted as
select * replace ('accounted' as status) from gamma_events
where (is_failure or ends_period) and left_out is distinct from 'after_repair';

create or replace view gamma_2_accounted as
select * exclude (left_out) from gamma_accounted
where left_out is null;
