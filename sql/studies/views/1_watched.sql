-- One row a watched wagon. A test watches it over its period alone, which starts at `start_km`. Any other question
-- watches it over all its observed time.
create or replace view watched_wagons as
select
    observed.* replace (start_date as observed_from, last_date as observed_to, periods.left_out as left_out),
    start_date, start_km, end_date is null and not is_observation_over as is_running
from observed inner join gamma_periods as periods using (fleet_id, wagon)
where getvariable('is_test') is not null
union all
select *, build_date as start_date, 0 as start_km, true as is_running from observed
where getvariable('is_test') is null;

-- One row a span in which a watched wagon was followed.
create or replace view watched_spans as
select * from spans_of('watched_wagons')
where is_followed and left_out is null;

-- The events of those wagons while they were followed. One known only by month stands in the middle of it.
create or replace view watched_events as
select
    events.* replace (day_within(events.event_date, events.date_precision, spans.span_from) as event_date),
    spans.span_from,
    spans.span_to,
    if(spans.start_date = spans.span_from, spans.start_km, null) as first_km
from events
inner join watched_spans as spans using (fleet_id, wagon)
where day_within(events.event_date, events.date_precision, spans.span_from) between spans.span_from and spans.span_to;

-- The draft, 6.1.2: accounted design and production failures, but not those found at planned maintenance.
create or replace view interval_failures as
select * from watched_events
where not is_planned and status = 'accounted' and failure_class in ('design', 'production');

-- One row a restoration of a selected wagon. It repairs the wagon's latest uncoupling if that was not too long before.
create or replace view watched_restorations as
select
    restorations.* exclude (build_date),
    observed.build_date,
    stops.event_date as stop_date,
    coalesce(
        restorations.event_date - stops.event_date <= longest_stop_days()
        and exists (
            select 1 from interval_failures as failures
            where failures.wagon = stops.wagon and failures.event_date = stops.event_date
        ),
        false
    ) as repairs_counted_failure
from stg_restorations as restorations
inner join watched_wagons as observed using (fleet_id, wagon)
asof left join stops using (fleet_id, wagon, event_date)
where observed.left_out is null and restorations.event_date between observed.observed_from and observed.observed_to;
