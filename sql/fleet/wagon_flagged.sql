-- One row a selected wagon that stands in repair, or is past its planned repair or its service life, the longest first.
select wagon, standing_since, next_repair_date, left_km, is_past_repair, life_end as service_life_end
from flagged_wagons
order by standing_since, next_repair_date, wagon
