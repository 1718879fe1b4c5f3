-- One row, if the line $line of the load $load is an event with a fault.
select fleet_id, wagon, event_date, wording_id, wording as subject from events
where load_id = $load and line = $line and status is not null
