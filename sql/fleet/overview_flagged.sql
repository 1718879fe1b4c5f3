-- One row: the selected wagons that stand in repair, and the last day on which that is known; those whose planned
-- repair comes within a month of $as_of, and of them those known to be past it; and those past their service life.
select
    count(*) filter (where is_standing) as standing,
    max(known_on) filter (where is_standing) as known_on,
    count(*) filter (where next_repair_date < months_after($as_of + 1, 1)) as repairs,
    count(*) filter (where next_repair_date is not null and (stated_date < $as_of or left_km < 0)) as past_repair,
    count(*) filter (where retirement_date < $as_of) as past_life
from next_repairs left join wagons_in_repair using (fleet_id, wagon)
where not is_gone
