-- One row a selected wagon that is still in the fleet: its next planned repair and what sets it, the end of its
-- service life, and since when it has stood in repair.
select
    wagon, model, next_repair_date, next_repair_by, if(next_repair_by = 'stated', stated_kind, null) as repair_kind,
    left_km, counted_on, retirement_date, standing_since, known_on
from next_repairs left join standing_wagons using (fleet_id, wagon)
where not is_gone
