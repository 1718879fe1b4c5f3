-- One row: the selected wagons that stand in repair, and those past their planned repair.
select
    count(standing_since) as standing,
    count(*) filter (where is_past_repair) as past_repair
from flagged_wagons
