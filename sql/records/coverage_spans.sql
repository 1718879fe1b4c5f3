-- Makes the fleet's rows of wagon_spans: one row a wagon and span. Only wagons in snapshots have spans to unite.
-- Needs: wagon_groups; and group_periods, each group's days by the statements, less the days under a question.
insert into wagon_spans by name
with doubted as (
    select
        wagon, max(named.last_day + 1) filter (where kind = 'appeared_late') as known_from,
        min(named.first_day - 1) filter (where kind != 'appeared_late') as known_to
    from questioned_wagons as named inner join questions using (fleet_id, question)
    where not is_about_days and is_asked_fleet(fleet_id)
    group by wagon
),

own as not materialized (
    select
        fleet_id, wagon, reported_to, is_planned_only,
        greatest(first_day, coalesce(built_from, first_event_date), observed_from, known_from) as span_from,
        least(last_day, observed_to, written_off_on, known_to) as span_to
    from wagons
    inner join wagon_groups using (wagon)
    inner join group_periods using (wagon_group)
    left join doubted using (wagon)
    where is_asked_fleet(fleet_id)
),

given as (
    select fleet_id, wagon, unnest(['covered', 'followed', 'listed']) as kind, span_from, span_to from own
    where reported_to is not null and not is_planned_only and span_from <= span_to
    union all by name
    select * from report_spans where is_asked_fleet(fleet_id)
    union all by name
    select fleet_id, wagon, 'listed' as kind, day_zero() as span_from, reported_to as span_to from wagons
    where reported_to is not null and is_asked_fleet(fleet_id)
),

first_reported as (select wagon, min(span_from) as day from given where kind = 'covered' group by wagon),

all_spans as (
    select
        fleet_id, wagon, span_from, not is_planned_only as is_covered,
        least(span_to, first_reported.day - 1) as span_to, is_covered as is_followed,
        is_covered as is_listed, is_planned_only
    from own left join first_reported using (wagon)
    where reported_to is null or is_planned_only
    union all by name
    select
        * exclude (kind), kind = 'covered' as is_covered, kind = 'followed' as is_followed,
        kind = 'listed' as is_listed, false as is_planned_only
    from united('given')
)

select * from all_spans
where span_from <= span_to
