-- One row a wagon of the fleet $fleet, with what an answer about it must agree with, and its days in doubt.
with doubted as (
    select wagon, min(first_day) as doubted_from, max(last_day) as doubted_to from questioned_wagons
    where fleet_id = $fleet
    group by wagon
)

select wagon, built_from as build_date, first_event_date, last_event_date, doubted_from, doubted_to
from wagons left join doubted using (wagon)
where fleet_id = $fleet
