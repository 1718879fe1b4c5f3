-- One row a fleet. Where wagons were built over five years before the first event, the journal is a window that opens
-- at that event: the years before it are unrecorded, not failure-free.
select
    fleet_id,
    count(*) as wagons,
    count(load_id) as registered_wagons,
    case when min(build_date) < min(first_event_date) - interval 5 year then min(first_event_date) end as window_start,
    max(last_event_date) as last_recorded_date,
    max(
        greatest(last_event_date, build_date, mileage_date, last_repair_date, observed_from, observed_to)
    ) as latest_date
from wagons
where is_asked_fleet(fleet_id)
group by fleet_id
