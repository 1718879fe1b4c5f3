-- One row a group by $by, set of its wagons, and place in life and in the year: their covered days and uncouplings in
-- the $months months that end on $last_day. Wagons are dealt into $sets sets, whose scatter shows repeated failures.
with covered as (select * from spans where is_covered),

runs as materialized (
    select *, if($by = 'repair_depot', depot, cohort_of($by, maker, model, build_date)) as name
    from runs_of('covered', $last_day, $months)
    where name is not null
),

both_kinds as (
    select name, wagon, stage, start_date, build_date, back, days, 0 as events from run_months_of('runs', $last_day)
    union all
    select name, wagon, stage, start_date, build_date, back, 0 as days, 1 as events from run_stops_of('runs', $last_day)
)

select
    name, (hash(wagon) % $sets)::bigint as wagon_set, stage, phase_of(stage, start_date, back, $last_day) as phase,
    (back_of(build_date, $last_day) - back) // 3 * 3 as age, back,
    sum(events)::double as events, sum(days) / 365.25 as exposure
from both_kinds
group by all
