-- One row a set of wagons that stand alike: whether they fall short of $months and of $km.
-- After: gamma/pose_computed, gamma/pose
select
    outcome, has_left, shorts(least_months, least_km, is_single_criterion, $months, $km) as shorts,
    count(*) as wagons
from posed_earliest
group by all
