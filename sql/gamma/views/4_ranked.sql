-- GOST 34632-2020, 9.4.3 and 9.4.4 (table И.5). Two blocks: wagons without a failure, then the failed, each by
-- descending operating time. Ties keep journal order. By mileage only wagons on the combined criterion are ranked
-- (8.1.2). `cohort` is null, unless each build year, model or maker is asked to be ranked by itself.
create or replace view gamma_4_ranked as
select
    *,
    cohort_of(asked_cohorts(), maker, model, build_date) as cohort,
    if(asked_basis() = 'km', least_km, least_months) as operating_time,
    row_number() over (
        partition by fleet_id, cohort order by outcome = 'failed' asc, operating_time desc, position asc
    ) as row_number
from gamma_3_earliest
where asked_basis() = 'months' or (least_km is not null and not is_single_criterion);
