-- Makes the first steps of the standard once, for all the queries that follow. posed_all_events has one row an event,
-- as step 1 does, and posed_wagons one row a wagon, as step 3 does. Both keep the rows that are `left_out`.
create temp table posed_periods as from periods_of('observed');

create temp table posed_all_events as from systematised_of('posed_periods');

create temp table posed_wagons as
with outcomes as (from outcomes_of('posed_periods', 'posed_all_events'))

select * from earliest_of('outcomes');
