-- One row a line of the fleet $fleet that is dated after its records end, the strays first.
select wagon, day, is_stray, later.file, line, loads.entry_id as load_id
from located('later_records') as later inner join loads using (fleet_id, load_id)
where fleet_id = $fleet
order by is_stray desc, day desc, later.load_id asc, line asc
