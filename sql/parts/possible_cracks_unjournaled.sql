-- One row a line of another file that tells of a crack which the journal lacks.
select distinct wagon, told.file, told.line
from located('unjournaled_cracks') as told inner join observed using (fleet_id, wagon)
where event_date <= observed_to and left_out is null
order by told.file, told.line
