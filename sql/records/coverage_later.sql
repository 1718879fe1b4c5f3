-- One row a line of the fleet that is dated after its records end, the strays first.
select wagon, day, is_stray, file, line, coalesce(entry_id, load_id) as load_id
from located('later_records') inner join (select load_id, entry_id from loads) as entries using (load_id)
where is_asked_fleet(fleet_id)
order by is_stray desc, day desc, load_id asc, line asc
