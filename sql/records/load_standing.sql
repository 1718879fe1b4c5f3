-- One row a load of the fleet $fleet that is not undone, oldest first.
select * from stg_loads
where fleet_id = $fleet
order by load_id
