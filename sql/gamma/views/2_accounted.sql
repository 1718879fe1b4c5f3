-- GOST 34632-2020, 9.4.1 (table И.3). The accounted failures, and the planned repairs that end the period.
create or replace view gamma_2_accounted as
select * replace ('accounted' as status) from gamma_1_systematised
where is_failure or ends_period;
