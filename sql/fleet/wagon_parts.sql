-- One row a part with a passport that is under the selected wagon on $as_of.
select part, location, serial, maker, made_date, months_between(made_date, $as_of) as age_months from passports
where fitted_date <= $as_of and coalesce(removed_date > $as_of, true)
order by part, location
