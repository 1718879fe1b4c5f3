-- One row: the fleet's gauged wagons, its usual daily run, and the last day for which any wagon's stops are known.
select
    (select count(gauged_on) from wagons where is_asked_fleet(fleet_id)) as gauged,
    (select max(event_date) from wheel_readings where coalesce(event_date <= asked_as_of(), true)) as last_read_on,
    (select max(span_to) from wagon_spans where is_followed and is_asked_fleet(fleet_id)) as followed_to,
    usual_km_a_day
from fleet_facts
where is_asked_fleet(fleet_id)
