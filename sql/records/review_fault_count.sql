-- One row: the fleet's events that name a fault.
select count(*) as faults from events
where has_fault
