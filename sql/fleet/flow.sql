-- One row a set of like stretches of running, with their mileage to the nearest $km_step.
select spell, is_failed, is_open_ended, days, round(km / $km_step) * $km_step as km, count(*) as count
from spells_of('spans')
group by all
