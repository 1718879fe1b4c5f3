-- GOST 34632-2020, 9.4.1 (table И.3). The accounted failures, and the planned repairs that end the period.
create or replace macro accounted_of(systematised) as table
    select * replace ('accounted' as status) from query_table(systematised)
    where is_failure or ends_period;

create or replace view gamma_2_accounted as from accounted_of('gamma_1_systematised');
