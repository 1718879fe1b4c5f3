-- One row an accepted line of the load $load, as it was read: those that it stored, and those that it found known.
-- Needs: file_subjects, which the program holds.
with stored as (
    select * from query_table($rows)
    where fleet_id = $fleet and columns('^(wagon|object)$') in (from file_subjects)
)

select * from stored
where load_id = $load
union all
select stored.* replace (repeats.line as line) from repeats
inner join stored on repeats.old_load_id = stored.load_id and repeats.old_line = stored.line
where repeats.load_id = $load
order by line
