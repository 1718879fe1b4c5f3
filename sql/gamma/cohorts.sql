-- One row a cohort by $by, and set of its ranked wagons that stand alike at one operating time; with its row K.
-- The ranking is by fleet, so each cohort is given to it as a fleet of its own.
-- After: gamma/pose_computed, gamma/pose
with named as materialized (
    select
        cohort_of($by, maker, model, build_date) as fleet_id, outcome, has_left, least_months, least_km,
        is_single_criterion, position
    from posed_earliest
    where cohort_of($by, maker, model, build_date) is not null
),

ranked as materialized (select fleet_id, outcome, has_left, operating_time, row_number from ranked_of('named')),

row_k as materialized (from row_k_of('ranked')),  -- Or the planner may join each wagon to each set first.

alike as (
    select
        fleet_id, outcome, has_left, least_months as months,
        if(is_single_criterion or $km::bigint is null, null, least_km) as km, count(*) as wagons
    from named
    group by all
)

select
    fleet_id as cohort, alike.* exclude (fleet_id), shorts(months, km, false, $months, $km) as shorts,
    row_k.operating_time as value, row_k.wagons as ranked,
    row_k.outcome = 'running' and not row_k.has_left as is_row_k_running
from alike inner join row_k using (fleet_id)
