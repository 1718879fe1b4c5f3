-- One row a cohort by $by of the selected wagons, ranked or not: whether any of the wagons $named is in it.
select cohort_of($by, maker, model, build_date) as cohort, bool_or(list_contains($named, wagon)) as is_named
from observed
group by all
