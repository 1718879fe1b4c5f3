-- The draft, 6.1.2 and 6.1.4. One row: the failures counted, the sums for Laplace's test, the days under repair, and
-- the stops whose days are unknown, with the most that those could be.
with failures as (
    select
        count(*) as failures,
        coalesce(sum(event_date - span_from - (span_to - span_from) / 2), 0) as middles,
        coalesce(sum(power(span_to - span_from, 2)), 0) as spans
    from interval_failures
),

stops as materialized (
    select
        wagon, event_date, max(span_to) as last_day,
        least(
            event_date + if(bool_or(is_planned), longest_planned_stop_days(), longest_stop_days()),
            lead(event_date) over (partition by wagon order by event_date),
            max(span_to)
        ) as latest_release,
        bool_and(date_precision is null) as is_dated,
        if(is_dated and max(release_date) is not null, least(max(release_date), last_day), null) as released,
        is_dated and released is null and bool_and(is_in_repair(progress)) as is_unreleased
    from watched_events
    group by wagon, event_date
),

latest as (select wagon, max(event_date) as event_date from stops group by wagon),

-- A wagon that is not released from its last stop stands there to the end of its span.
standing as (
    select wagon, event_date, last_day - event_date as days
    from stops semi join latest using (wagon, event_date)
    where is_unreleased
),

repairs as (
    select
        coalesce(sum(coalesce(released - event_date, standing.days)), 0) as repair_days,
        count(*) filter (where released is null and standing.days is null) as undated,
        sum(latest_release - event_date) filter (where released is null and standing.days is null) as undated_days
    from stops left join standing using (wagon, event_date)
)

select * from failures cross join repairs
