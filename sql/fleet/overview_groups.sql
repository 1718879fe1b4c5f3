-- One row a group by $by, set of its wagons, and place in life and in the year: their covered years and uncouplings in
-- the period asked. Wagons are dealt into $sets sets, whose scatter shows repeated failures.
-- `km_a_day` is the group's mean run, if it is known for half of its days.
with alike as (
    select
        group_of($by, maker, model, build_date, depot) as name, (hash(wagon) % $sets::ubigint)::bigint as wagon_set,
        stage, started_ago, built_ago, run_from, run_to, count(*) as units, count(km_a_day) as units_with_km,
        sum(km_a_day) as km_a_day
    from runs
    where speaks_for($by, is_covered, is_followed) and name is not null
    group by all
),

daily_runs as (
    select
        name,
        sum(units_with_km * (run_to - run_from + 1)) as days_with_km,
        sum(alike.km_a_day * (run_to - run_from + 1)) / days_with_km as mean_km,
        if(2 * days_with_km >= sum(units * (run_to - run_from + 1)), mean_km, null) as km_a_day
    from alike
    group by name
),

time_and_uncouplings as (
    select name, wagon_set, stage, started_ago, built_ago, months_ago, units * days as days, 0 as events
    from by_month('alike')
    union all
    select
        group_of($by, maker, model, build_date, depot) as name, (hash(wagon) % $sets::ubigint)::bigint as wagon_set,
        stage, started_ago, built_ago, months_ago, 0 as days, 1 as events
    from run_uncouplings
    where speaks_for($by, is_covered, is_followed)
)

select
    name, wagon_set, stage, phase_of(stage, started_ago, months_ago) as phase, (built_ago - months_ago) // 3 * 3 as age,
    months_ago, sum(events)::double as events, sum(days) / year_days() as exposure, km_a_day
from time_and_uncouplings inner join daily_runs using (name)
group by all
