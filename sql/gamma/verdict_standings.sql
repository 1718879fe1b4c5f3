-- One row a set of wagons that stand alike: whether they fall short of each requirement. A mileage in doubt is taken at
-- its most, so that it cannot fail the test by itself. doubts_mileage.sql then weighs the other side.
select outcome, has_left, falls_short(least_months, most_km, is_single_criterion) as falls_short, count(*) as wagons
from gamma_3_earliest
group by all
