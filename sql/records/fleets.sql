-- One row a fleet that has wagons: users' own first, then the examples, the largest first.
select * exclude (usual_km_a_day) from fleets inner join fleet_facts using (fleet_id)
order by origin != 'user', if(origin = 'user', 0, wagons) desc, name
