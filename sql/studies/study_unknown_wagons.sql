-- One row a number among $named that the fleet $fleet has no wagon of; the first ten.
select unnest($named::varchar[]) as wagon
except
select wagon from wagons
where fleet_id = $fleet
order by wagon
limit 10
