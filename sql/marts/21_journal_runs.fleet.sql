-- One row a run of time through which a fleet's journal was kept. A silence of over 60 days is a hole between runs if
-- the quarter of its length on each side of it holds uncouplings on 8 days or more, so that some 30 are missing.
-- One or two days that stand alone beyond such a silence are strays, and make no run. A test's inspections count too.
with dated as (
    select
        fleet_id,
        first_day,
        last_day_of(first_day, date_precision) as last_day,
        not is_planned as is_uncoupling,
        date_precision is not null as is_imprecise,
        true as is_stop,
        count(*) as stops
    from stops
    where is_journaled and is_asked_fleet(fleet_id)
    group by all
    union all by name
    select distinct
        fleet_id,
        event_date as first_day,
        event_date as last_day,
        false as is_stop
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
        coalesce(max(if(is_imprecise, least(stops, 20), 1)) filter (where is_uncoupling), 0) as weight,
        row_number() over along as ordinal,
        count(*) over (partition by fleet_id) as total,
        max(max(last_day)) over (along rows between unbounded preceding and 1 preceding) as silent_from
    from dated
    group by fleet_id, first_day
    window along as (partition by fleet_id order by first_day)
),

silences as (
    select
        silence.fleet_id,
        silence.first_day,
        silence.ordinal <= 3 as follows_strays,
        silence.ordinal >= silence.total - 1 as precedes_strays,
        sum(days.weight) filter (where days.first_day < silence.first_day) >= 8 as is_busy_before,
        sum(days.weight) filter (where days.first_day >= silence.first_day) >= 8 as is_busy_after
    from days as silence
    inner join days on silence.fleet_id = days.fleet_id
    where
        silence.first_day - silence.silent_from > 60
        and greatest(silence.silent_from - days.last_day, days.first_day - silence.first_day)
        <= (silence.first_day - silence.silent_from) / 4
    group by all
),

numbered as (
    select
        days.*,
        count(holes.first_day) over (partition by days.fleet_id order by days.first_day) as run
    from days
    left join silences as holes
        on
            days.fleet_id = holes.fleet_id
            and days.first_day = holes.first_day
            and (
                (holes.is_busy_before and (holes.is_busy_after or holes.precedes_strays))
                or (holes.is_busy_after and holes.follows_strays)
            )
)

select
    fleet_id,
    min(first_day) filter (where is_stop) as run_from,
    max(last_day) as run_to
from numbered
group by fleet_id, run
having bool_or(is_stop)
qualify count(*) > 2 or sum(weight) >= 8 or count(*) over (partition by fleet_id) = 1
