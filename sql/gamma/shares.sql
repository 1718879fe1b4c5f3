-- One row a set of ranked wagons that stand at one operating time.
select
    outcome, least_months as months, if(is_single_criterion or required_km() is null, null, least_km) as km,
    count(*) as wagons
from gamma_3_earliest
group by all
