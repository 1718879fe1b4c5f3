-- One row a part with a passport that is under a selected wagon on $as_of, with its age when it was last known sound.
select
    own, part, location, serial, passports.maker, made_date,
    months_between(made_date, greatest(diagnosed_date, fitted_date)) as age,
    months_between(diagnosed_date, greatest(diagnosed_date, fitted_date)) as delay,
    months_between(made_date, $as_of) as age_now
from passports inner join diagnosed using (fleet_id, wagon)
where fitted_date <= $as_of and coalesce(removed_date > $as_of, true) and diagnosed.left_out is null
