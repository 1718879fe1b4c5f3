-- One row a load of the entry that the load $load belongs to.
select *, load_id in (select line_origins.load_id from line_origins) as is_from_reports
from counted_loads inner join fleets using (fleet_id)
where entry_id = (select entry_id from loads as asked where asked.load_id = $load)
order by load_id
