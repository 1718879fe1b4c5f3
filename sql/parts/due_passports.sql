-- One row a part with a passport that is under a selected wagon on $as_of, with its age when it was last known sound.
-- `set_foundry`, `set_year` and `set_age` are those of most of its kind under that wagon.
with mounted as (
    select passports.*, coalesce(sound_date, build_date) as diagnosed_date
    from passports left join last_diagnoses using (fleet_id, wagon)
    where fitted_date <= $as_of and coalesce(removed_date > $as_of, true)
)

select
    wagon, part, location, serial, maker as foundry, made_date, year(made_date) as made_year,
    part_sets.foundry as set_foundry, part_sets.made_year as set_year,
    months_between(set_made_date, $as_of) as set_age,
    months_between(made_date, greatest(diagnosed_date, fitted_date)) as age,
    months_between(diagnosed_date, greatest(diagnosed_date, fitted_date)) as delay,
    months_between(made_date, $as_of) as age_now
from mounted left join part_sets using (fleet_id, wagon, part)
