-- One row a run of time through which a fleet's journal was kept; docs/coverage.md gives the rules for the holes
-- between runs. A test's inspections count as days of the journal. `starts_abruptly` if routine uncouplings, such as
-- for worn wheels, are frequent from the first one on, after most wagons had run for 18 months without any.
-- `quiet_days` is how long a busy run may go on after its last uncoupling: twice what its last ten such days took.
with dated as (
    select
        stops.fleet_id,
        stops.first_day,
        last_day_of(stops.first_day, stops.date_precision) as last_day,
        true as is_stop,
        -- A month with many stops stands for as many days.
        if(stops.is_planned, 0, if(stops.date_precision is null, 1, least(count(*), 20))) as weight,
        bool_or(classes.status = 'not_accounted') as is_routine
    from stops
    inner join wording_classes as classes on stops.wording_id = classes.wording_id
    where stops.is_journaled and is_asked_fleet(stops.fleet_id)
    group by stops.fleet_id, stops.first_day, stops.date_precision, stops.is_planned
    union all by name
    select distinct
        fleet_id,
        event_date as first_day,
        event_date as last_day,
        false as is_stop,
        0 as weight
    from stg_wear
    where load_id in (
        select stg_loads.load_id from stg_loads
        where stg_loads.covers = 'journal'
    )
),

days as (
    select
        fleet_id,
        first_day,
        max(last_day) as last_day,
        bool_or(is_stop) as is_stop,
        max(weight) as weight,
        max(if(is_routine, weight, 0)) as routine_weight
    from dated
    group by fleet_id, first_day
),

-- Each day ends a silence of all records; a day with an uncoupling also ends a silence of uncouplings.
silences as (
    select
        fleet_id,
        first_day as silent_to,
        max(last_day) over earlier as silent_from,
        false as is_of_uncouplings,
        count(*) over earlier <= 2 as follows_strays,
        count(*) over (partition by fleet_id) - count(*) over earlier <= 2 as precedes_strays
    from days
    window earlier as (partition by fleet_id order by first_day rows between unbounded preceding and 1 preceding)
    union all by name
    select
        fleet_id,
        first_day as silent_to,
        lag(last_day) over (partition by fleet_id order by first_day) as silent_from,
        true as is_of_uncouplings
    from days
    where weight > 0
),

weighed as (
    select
        silences.*,
        if(silences.silent_to - silences.silent_from > 60, 8, 10) as busy,
        sum(days.weight) filter (where days.first_day < silences.silent_to) >= min(busy) as is_busy_before,
        sum(days.weight) filter (where days.first_day >= silences.silent_to) >= min(busy) as is_busy_after
    from silences
    inner join days on silences.fleet_id = days.fleet_id
    where
        silences.silent_to - silences.silent_from > if(silences.is_of_uncouplings, 20, 60)
        and greatest(silences.silent_from - days.last_day, days.first_day - silences.silent_to)
        <= greatest((silences.silent_to - silences.silent_from) / 4, 14)
    group by all
),

built as (
    select
        fleet_id,
        quantile_disc(build_date, 0.5) as usual_build_date
    from wagons
    where is_journaled and observed_from is null and is_asked_fleet(fleet_id)
    group by fleet_id
),

starts as (
    select
        days.fleet_id,
        min(days.first_day) filter (where days.weight > 0) as first_uncoupling,
        first_uncoupling - least(min(days.first_day), any_value(built.usual_build_date)) as silent_days
    from days
    left join built on days.fleet_id = built.fleet_id
    group by days.fleet_id
),

abrupt as (
    select
        starts.fleet_id,
        starts.first_uncoupling
    from starts
    inner join days on starts.fleet_id = days.fleet_id
    where starts.silent_days > 540 and days.first_day - starts.first_uncoupling <= least(starts.silent_days / 4, 365)
    group by all
    having sum(days.routine_weight) >= 20
),

holes as (
    select
        fleet_id,
        silent_from,
        silent_to
    from weighed
    where
        (is_of_uncouplings and is_busy_before and is_busy_after)
        or (follows_strays and is_busy_after)
        or (precedes_strays and is_busy_before)
),

numbered as (
    select
        days.*,
        abrupt.fleet_id is not null as starts_abruptly,
        count(holes.silent_to) as run
    from days
    left join abrupt on days.fleet_id = abrupt.fleet_id
    left join holes on days.fleet_id = holes.fleet_id and days.first_day > holes.silent_from
    -- Planned repairs from long before an abrupt start, and those inside a hole, show no journal of uncouplings.
    where coalesce(days.first_day >= abrupt.first_uncoupling, true)
    group by all
    having coalesce(days.first_day >= max(holes.silent_to), true)
),

runs as (
    select
        fleet_id,
        min(first_day) filter (where is_stop) as run_from,
        max(last_day) as last_day,
        max(last_day, 10) filter (where weight > 0) as last_ten,
        bool_or(starts_abruptly) as starts_abruptly
    from numbered
    group by fleet_id, run
    having bool_or(is_stop)
    qualify count(*) > 2 or sum(weight) >= 8 or count(*) over (partition by fleet_id) = 1
)

select
    fleet_id,
    run_from,
    if(last_ten[1] - last_ten[10] <= 30, greatest(20, 2 * (last_ten[1] - last_ten[10])), null)::integer as quiet_days,
    if(last_day > last_ten[1] + quiet_days, last_ten[1], last_day) as run_to,
    starts_abruptly
from runs
