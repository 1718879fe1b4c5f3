-- Changes the warnings: adds one row an event that the load $load added on a day when its wagon had another already.
insert into doubts
with added as materialized (
    select fleet_id, wagon, event_date, load_id, line from journal_rows
    where load_id = $load and state = 'current' and position >= $load * 4294967296::bigint
),

earlier as (
    select fleet_id, wagon, event_date from journal_rows
    where
        state = 'current' and position < $load * 4294967296::bigint
        and event_date >= (select min(added.event_date) from added)
)

select load_id, line, 'same_day' as cause from added semi join earlier using (fleet_id, wagon, event_date)
