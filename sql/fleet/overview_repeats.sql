-- As overview_groups.sql, but one row a depot: the repairs that it made, and those followed by an uncoupling within
-- $repeat_days days of release. A planned repair is a `stage` of its own.
with watched as (
    select *, coalesce(release_date, event_date) + $repeat_days::integer as watched_until
    from span_stops_of('spans')
    where
        event_date >= months_after($last_day::date + 1, -$months) and event_date <= $last_day and depot is not null
        and is_followed and watched_until <= span_to and date_precision is null
        and coalesce(progress not in ('waiting', 'open'), true)
),

placed as (
    select
        watched.*, start_date, back_of(event_date, $last_day) as back,
        if(is_planned, 'planned', stage_of(is_first, span_from - start_date)) as stage
    from watched inner join cycles using (fleet_id, wagon)
    where event_date >= start_date and coalesce(event_date < end_date, true)
)

select
    depot as name, (hash(wagon) % $sets)::bigint as wagon_set, stage,
    phase_of(stage, start_date, back, $last_day) as phase,
    (back_of(build_date, $last_day) - back) // 3 * 3 as age, back,
    count(*) filter (where not is_next_planned and next_date <= watched_until)::double as events,
    count(*)::double as exposure
from placed
group by all
