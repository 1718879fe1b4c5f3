-- Makes the first steps of the standard once, for all the queries that follow. posed_events has one row an event, as
-- step 1 does. posed_wagons has one row a selected wagon, as step 3 does, with those too that are `left_out`.
create temp table posed_periods as from periods_of('observed');

create temp table posed_events as from systematised_of('posed_periods');

create temp table posed_wagons as
with outcomes as (from outcomes_of('posed_periods', 'posed_events'))

select * from earliest_of('outcomes');
