-- One row: the wagons of the fleet $fleet of which no journal has a row.
select count(*) as wagons from wagons
where fleet_id = $fleet and first_event_date is null
