-- One row a set of ranked wagons that stand at one operating time.
-- After: gamma/pose_computed, gamma/pose
select outcome, least_months as months, if(is_single_criterion or not $by_km, null, least_km) as km, count(*) as wagons
from posed_earliest
group by all
