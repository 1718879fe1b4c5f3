-- The draft, 6.1.2 and 6.1.4. One row: the failures counted, the sums for Laplace's test, the faults that could be
-- more, the days under repair, and the stops whose days are unknown.
-- After: studies/watch_period, studies/watch
with failures as (
    select
        count(*) as failures,
        coalesce(sum(event_date - span_from - (span_to - span_from) / 2), 0) as middles,
        coalesce(sum(power(span_to - span_from, 2)), 0) as spans
    from interval_failures
),

stops as (
    select
        event_date,
        count(*) filter (where status = 'unclassified' and not is_planned) as unclassified,
        case
            when max(date_precision) is not null then null
            when max(release_date) is not null then least(max(release_date), max(span_to))
            when
                bool_and(coalesce(progress in ('waiting', 'open'), false))
                and event_date = max(event_date) over (partition by wagon)
                then max(span_to)
        end as released
    from watched_events
    group by wagon, event_date
),

repairs as (
    select
        coalesce(sum(unclassified), 0) as unclassified,
        coalesce(sum(released - event_date), 0) as repair_days,
        count(*) - count(released) as undated
    from stops
)

select * from failures cross join repairs
