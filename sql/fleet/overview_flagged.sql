-- One row: the selected wagons that stand in repair, and the last day on which that is known; those past their planned
-- repair; and those past their service life.
select
    count(standing_since) as standing,
    max(known_on) as known_on,
    count(*) filter (where is_past_repair) as past_repair,
    count(*) filter (where is_past_life) as past_life
from flagged_wagons
