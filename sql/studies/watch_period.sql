-- Makes watched_wagons: one row a wagon of a test, over its period alone, which starts at `start_km`.
create temp table watched_wagons as
select
    observed.* exclude (observed_from, observed_to, left_out),
    start_date as observed_from, last_date as observed_to, periods.left_out, start_date, start_km,
    end_date is null and not is_observation_over as is_running
from observed inner join gamma_periods as periods using (fleet_id, wagon)
