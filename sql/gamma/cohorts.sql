-- One row a cohort, and set of its ranked wagons that stand alike at one operating time; with the cohort's row K.
with alike as (
    select
        cohort_of(asked_cohorts(), maker, model, build_date) as cohort, outcome, has_left, least_months as months,
        if(is_single_criterion or required_km() is null, null, least_km) as km, count(*) as wagons
    from gamma_3_earliest
    group by all
)

select
    alike.*, falls_short(months, km, false) as falls_short, row_k.operating_time as value, row_k.wagons as ranked,
    row_k.outcome = 'running' and not row_k.has_left as is_row_k_running, row_k.has_left as has_row_k_left
from alike inner join gamma_5_row_k as row_k using (cohort)
