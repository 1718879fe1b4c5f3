-- One row a tested rail joint, with the fleet that it was loaded into.
select name as fleet, object, million_tonnes, result, file, line
from located('stg_joints') inner join fleets using (fleet_id)
order by name, position
