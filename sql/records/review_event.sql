-- One row, if the line $line of the load $load tells of an event with a fault.
with lines as (
    select fleet_id, wagon, event_date, wording_id from file_rows
    where (load_id, line) = ($load, $line)
    union all
    select fleet_id, wagon, event_date, wording_id from journal_rows
    where (load_id, line) = ($load, $line) and state = 'current'
),

said as (select * from renumbered('lines') inner join wording_meanings using (wording_id))

select events.fleet_id, events.wagon, events.event_date, events.wording_id, wording as subject
from events
inner join wording_meanings using (wording_id)
semi join said using (fleet_id, wagon, event_date, identity)
where status is not null
