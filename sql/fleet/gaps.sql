-- One row: what the fleet's records have, of the things that some figure needs.
with of_stops as (
    select count(release_date) > 0 as has_releases, count(depot) > 0 as has_depots from stops
    where is_asked_fleet(fleet_id)
),

of_wagons as (
    select
        count(km_a_day) > 0 as has_mileage,
        count(gauged_on) > 0 as has_gauges,
        count(maker) > 0 as has_makers,
        count(model) > 0 as has_models
    from wagons
    where is_asked_fleet(fleet_id)
),

of_spans as (
    select count(*) > 0 as has_whole_periods from wagon_spans inner join wagons using (fleet_id, wagon)
    where
        is_asked_fleet(fleet_id) and is_followed
        and span_from <= build_date and span_to - build_date >= shortest_cycle_days()
)

select *, (select count(*) from cracks where is_asked_fleet(fleet_id)) as cracks
from of_stops cross join of_wagons cross join of_spans
