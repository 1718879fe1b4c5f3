-- The draft, 6.1.2 and 6.1.4. One row: the failures counted, the sums for Laplace's test, the faults that could be
-- more, the days under repair, and the stops whose days are unknown.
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
        count(*) filter (where status = 'unclassified' and not is_planned) as unclassified,
        bool_and(date_precision is null) as is_dated,
        if(is_dated and max(release_date) is not null, least(max(release_date), last_day), null) as released,
        is_dated and released is null and bool_and(is_in_repair(progress)) as is_unreleased
    from watched_events
    group by wagon, event_date
),

latest as (select wagon, max(event_date) as event_date from stops group by wagon),

-- A wagon that is not released from its last stop stands there to the end of its span.
standing as (
    select count(*) as wagons, coalesce(sum(last_day - event_date), 0) as days
    from stops semi join latest using (wagon, event_date)
    where is_unreleased
),

repairs as (
    select
        coalesce(sum(unclassified), 0) as unclassified,
        coalesce(sum(released - event_date), 0) + (select days from standing) as repair_days,
        count(*) - count(released) - (select wagons from standing) as undated
    from stops
)

select * from failures cross join repairs
