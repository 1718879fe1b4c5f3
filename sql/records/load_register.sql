-- One row a registered wagon of the fleet $fleet that the file names.
-- Needs: file_wagons, which the program holds.
select wagon, build_date as registered_build_date from stg_wagons semi join file_wagons using (wagon)
where fleet_id = $fleet
