-- One row a selected wagon that is still in the fleet: its next planned repair and what sets it, the end of its
-- service life, the day on which it was withdrawn if it is in repair, and the same if it has stood there for long.
select
    wagon, model, next_repair_date, next_repair_by, if(next_repair_by = 'stated', stated_kind, null) as repair_kind,
    left_km, counted_on, retirement_date, is_last_cycle, withdrawn_on,
    if(is_standing, withdrawn_on, null) as standing_since, known_on
from next_repairs left join wagons_in_repair using (fleet_id, wagon)
where not is_gone
