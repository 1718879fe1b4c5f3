-- One row a cohort by $by, and set of its ranked wagons that stand alike at one operating time; with its row K.
-- The ranking is by fleet, so each cohort is given to it as a fleet of its own.
-- After: gamma/pose_computed, gamma/pose
with named as (
    select *, cohort_of($by, maker, model, build_date) as cohort from posed_earliest
    where cohort is not null
),

numbered as (select * replace (dense_rank() over (order by cohort) as fleet_id) from named),

ranked as (select fleet_id, outcome, has_left, operating_time, row_number from ranked_of('numbered')),

alike as (
    select
        fleet_id, cohort, outcome, has_left, least_months as months, if(is_single_criterion, null, least_km) as km,
        shorts(least_months, least_km, is_single_criterion, $months, $km) as shorts, count(*) as wagons
    from numbered
    group by all
)

select
    alike.* exclude (fleet_id), row_k.operating_time as value, row_k.wagons as ranked,
    row_k.outcome = 'running' and not row_k.has_left as is_row_k_running
from alike inner join row_k_of('ranked') as row_k using (fleet_id)
