-- One row a wagon of the fleet $fleet.
select wagon, build_date from wagons
where fleet_id = $fleet
