-- One row an event of the selected wagons, in journal order, with its class, status and source.
select
    wagon, observed.build_date, event_date, events.mileage_km, mileage_since_repair_km,
    nullif(fault_text, '') as fault, nullif(fault_codes, '') as code_1, nullif(repair_text, '') as repair,
    failure_class, status, if(is_danger_blank, null, is_dangerous) as is_dangerous, needs_overhaul, release_date,
    depot, model, maker, file, events.line, reported_on
from located('events') as events
inner join observed using (fleet_id, wagon)
inner join wordings using (wording_id)
where asked_as_of() is null or event_date <= asked_as_of()
order by events.position
