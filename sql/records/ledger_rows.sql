-- One row a stored row in the table $rows that a standing file of the fleet $fleet tells, about the file's subjects.
-- Needs: subjects, the wagons or tested objects that the file names.
select * from query_table($rows)
where fleet_id = $fleet and not is_derived and state != 'undone' and columns('^(wagon|object)$') in (from subjects)
