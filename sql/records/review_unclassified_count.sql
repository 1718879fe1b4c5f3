-- One row: the fleet's events whose fault awaits a decision, and those of the selected wagons with an unknown fault.
select
    count(distinct position) filter (where is_waiting) as waiting,
    (
        select count(*) from unknown_faults as faults inner join observed using (fleet_id, wagon)
        where faults.event_date <= observed_to
    ) as selected
from unknown_faults
where is_asked_fleet(fleet_id)
