-- As overview_groups.sql, but one row a depot: the repairs that it made, and those that were followed by a repeat.
-- A planned repair is a `stage` of its own.
with watched as (
    select
        spelled(cycles.fleet_id, 'depot', repairs.depot) as name,
        (hash(wagon) % $sets::ubigint)::bigint as wagon_set,
        months_ago_of(event_date) as months_ago,
        if(is_planned, 'planned', stage_of(is_first, span_from - start_date)) as stage,
        phase_of(stage, months_ago_of(start_date), months_ago) as phase,
        (months_ago_of(build_date) - months_ago) // 3 * 3 as age, is_repeated
    from span_stops_of('spans') as repairs inner join cycles using (fleet_id, wagon)
    where
        is_watched and name is not null
        and event_date between greatest(start_date, asked_first_day()) and least(end_date - 1, asked_last_day())
)

select * exclude (is_repeated), count(*) filter (where is_repeated)::double as events, count(*)::double as exposure
from watched
group by all
