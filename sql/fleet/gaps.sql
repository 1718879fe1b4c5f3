-- One row: what the fleet's records have, of the things that some figure needs.
select
    (select count(release_date) > 0 from stops where is_asked_fleet(fleet_id)) as has_releases,
    (select count(depot) > 0 from stops where is_asked_fleet(fleet_id)) as has_depots,
    (select count(*) from cracks where is_asked_fleet(fleet_id)) as cracks,
    exists (
        select 1 from wagon_spans inner join wagons using (fleet_id, wagon)
        where is_asked_fleet(fleet_id) and is_followed and span_from <= build_date
            and span_to - build_date >= shortest_cycle_days()
    ) as has_whole_periods,
    count(km_a_day) > 0 as has_mileage,
    count(maker) > 0 as has_makers,
    count(model) > 0 as has_models
from wagons
where is_asked_fleet(fleet_id)
