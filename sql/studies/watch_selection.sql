-- Makes watched_wagons: one row a selected wagon, over all its observed time. watch_period.sql is the same for a test.
create temp table watched_wagons as
select *, build_date as start_date, 0 as start_km, true as is_running from observed
