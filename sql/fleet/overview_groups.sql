-- One row a group by $by, set of its wagons, and place in life and in the year: their covered days and uncouplings in
-- the $months months that end on $last_day. Wagons are dealt into $sets sets, whose scatter shows repeated failures.
-- `km_a_day` is the group's mean run, if it is known for half of its days.
with covered as (select * from spans where is_covered),

runs as materialized (
    select
        *, if($by = 'repair_depot', depot, cohort_of($by, maker, model, build_date)) as name,
        (hash(wagon) % $sets)::bigint as wagon_set, back_of(start_date, $last_day) as start_back,
        back_of(build_date, $last_day) as build_back
    from runs_of('covered', $last_day, $months)
    where name is not null
),

-- Stretches that begin in one month and end in another have the same whole months between.
alike as (
    select
        name, wagon_set, stage, start_back, build_back, back_of(run_from, $last_day) as first_back,
        back_of(run_to, $last_day) as last_back, count(*) as units,
        sum(run_from - back_to(first_back + 1, $last_day) - 1)::bigint as days_before,
        sum(back_to(last_back, $last_day) - run_to)::bigint as days_after
    from runs
    group by all
),

paces as (
    select
        name,
        if(
            2 * sum(run_to - run_from + 1) filter (where runs.km_a_day is not null) >= sum(run_to - run_from + 1),
            weighted_avg(runs.km_a_day, run_to - run_from + 1),
            null
        ) as km_a_day
    from runs
    group by name
),

monthly as (select *, unnest(range(last_back, first_back + 1)) as back from alike),

both_kinds as (
    select
        name, wagon_set, stage, start_back, build_back, back,
        units * (back_to(back, $last_day) - back_to(back + 1, $last_day))
        - if(back = first_back, days_before, 0) - if(back = last_back, days_after, 0) as days,
        0 as events
    from monthly
    union all
    select name, wagon_set, stage, start_back, build_back, back, 0 as days, 1 as events
    from run_stops_of('runs', $last_day, $months)
)

select
    name, wagon_set, stage, phase_since(stage, start_back, back) as phase, (build_back - back) // 3 * 3 as age, back,
    sum(events)::double as events, sum(days) / 365.25 as exposure, km_a_day
from both_kinds inner join paces using (name)
group by all
