-- Changes the warnings: adds one row an event that the load $load added on a day when its wagon had another already.
insert into doubts
with earlier as (
    select fleet_id, wagon, event_date from journal_rows
    where state = 'current' and position < $load * 4294967296::bigint
)

select load_id, line, 'same_day' as cause from journal_rows semi join earlier using (fleet_id, wagon, event_date)
where state = 'current' and position >= $load * 4294967296::bigint
