-- One row: the lines of the load $load that are stored in the table $rows, repeat a row of it, or are in quarantine;
-- and its repeats that point at no stored row.
with own_repeats as (select * from repeats where load_id = $load),

stored as not materialized (select load_id, line from query_table($rows) where not is_derived)

select
    (select count(*) from stored where load_id = $load) + (select count(*) from own_repeats)
    + (select count(*) from quarantine where load_id = $load) as lines,
    (
        select count(*) from own_repeats
        anti join stored on own_repeats.old_load_id = stored.load_id and own_repeats.old_line = stored.line
    ) as dangling
