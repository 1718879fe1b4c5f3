-- One row a journal event and fault of it that could be a crack of any part, since it has no code of the catalogue.
-- A person may have classed a wording and given it no code. It then stays here only if its words tell of a crack.
select
    events.fleet_id,
    events.wagon,
    faults.fault_key,
    faults.fault_text,
    events.event_date,
    events.date_precision,
    coalesce(events.repair = 'unplanned', false) as is_unplanned,
    events.load_id,
    events.line
from events
inner join classed_faults as faults on events.wording_id = faults.wording_id
where events.has_fault and faults.code is null and (faults.status = 'unclassified' or tells_of_crack(faults.fault_text))
