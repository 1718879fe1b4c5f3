-- Makes the views that the queries about a test share. watched_spans has one row a span in which a wagon was followed.
-- After: studies/watch_period
create temp view watched_spans as
select * from spans_of('watched_wagons')
where is_followed and left_out is null;

-- The events of those wagons while they were followed. One known only by month stands in the middle of it.
create temp view watched_events as
select
    events.* replace (day_within(events.event_date, events.date_precision, spans.span_from) as event_date),
    spans.span_from,
    spans.span_to,
    if(spans.start_date = spans.span_from, spans.start_km, null) as first_km
from events
inner join watched_spans as spans on events.fleet_id = spans.fleet_id and events.wagon = spans.wagon
where day_within(events.event_date, events.date_precision, spans.span_from) between spans.span_from and spans.span_to;

-- The draft, 6.1.2: accounted design and production failures, but not those found at planned maintenance.
create temp view interval_failures as
select * from watched_events
where not is_planned and status = 'accounted' and failure_class in ('design', 'production');

-- One row a restoration of a selected wagon. It mends the wagon's latest uncoupling within the 60 days before it.
create temp view watched_restorations as
select
    restorations.* exclude (build_date),
    observed.build_date,
    coalesce(
        restorations.event_date - stops.event_date <= 60
        and exists (
            select 1 from interval_failures as failures
            where failures.wagon = stops.wagon and failures.event_date = stops.event_date
        ),
        false
    ) as mends_counted_failure
from stg_restorations as restorations
inner join watched_wagons as observed
    on restorations.fleet_id = observed.fleet_id and restorations.wagon = observed.wagon
asof left join stops
    on
        restorations.fleet_id = stops.fleet_id
        and restorations.wagon = stops.wagon
        and restorations.event_date >= stops.event_date
where observed.left_out is null and restorations.event_date between observed.observed_from and observed.observed_to;
