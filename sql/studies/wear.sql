-- One row a measurement of a watched wagon, with its operating time. One made in the repair that ends it counts.
-- `left_on` is the day when the wagon left the test, if it has.
select
    wagon, event_date, part_group, location, size_mm, sizes.mileage_km - start_km as km,
    start_date, months_between(start_date, event_date) as months, nominal_mm, limit_mm, direction, is_at_limit, file,
    sizes.line, if(is_running, null, observed_to) as left_on
from located('wear') as sizes inner join watched_wagons using (fleet_id, wagon)
where event_date between coalesce(observed_from, event_date) and observed_to + if(is_running, 0, usual_repair_days())
order by part_group, event_date, wagon, location
