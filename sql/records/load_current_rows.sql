-- One row a current record in the table $rows, of the fleet $fleet, about a wagon or an object that the file names.
-- Needs: file_subjects, which the program holds.
select * from query_table($rows)
where fleet_id = $fleet and superseded_by is null and columns('^(wagon|object)$') in (from file_subjects)
