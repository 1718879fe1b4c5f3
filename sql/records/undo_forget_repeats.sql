-- Deletes one row a line of the loads $later that repeated a record of those wagons or objects.
-- Needs: file_subjects, which the program holds.
delete from repeats
where
    list_contains($later, load_id)
    and (old_load_id, old_line) in (
        select (load_id, line) from query_table($rows)
        where fleet_id = $fleet and columns('^(wagon|object)$') in (from file_subjects)
    )
