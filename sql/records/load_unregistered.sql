-- One row a wagon of the fleet $fleet that no register names.
select wagon, build_date from wagons
where fleet_id = $fleet and load_id is null
