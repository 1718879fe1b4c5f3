-- One row a set of wagons that stand alike: whether they fall short of each requirement.
select outcome, has_left, falls_short(least_months, least_km, is_single_criterion) as falls_short, count(*) as wagons
from gamma_3_earliest
group by all
