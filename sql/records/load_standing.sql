-- One row a load of the fleet $fleet that is not undone, oldest first.
select * from loads
where fleet_id = $fleet and undone_at is null
order by load_id
