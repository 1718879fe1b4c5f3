-- One row a journal event and fault of it that nobody has recognised. `is_waiting` unless the event has a class and a
-- status of its own.
select
    events.fleet_id,
    events.wagon,
    events.event_date,
    faults.fault_key,
    faults.fault_text,
    events.is_status_default or events.failure_class is null as is_waiting,
    events.load_id,
    events.line,
    events.position
from events
inner join classed_faults as faults on events.wording_id = faults.wording_id
where faults.status = 'unclassified' and events.has_fault
