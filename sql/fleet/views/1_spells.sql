-- One row a stretch of running: those that a stop ends, and the last of each span, which the span's end does.
-- `is_open_ended` marks a last stretch that no mileage reading ends.
create or replace view spells as
select
    spell,
    not is_planned as is_failed,
    days,
    false as is_open_ended,
    km
from span_stops
where spell is not null
union all
select
    if(not latest.is_planned, 'between', 'first') as spell,
    false as is_failed,
    spans.span_to - coalesce(latest.event_date, spans.build_date) as days,
    spans.mileage_as_of != spans.span_to or spans.mileage_km is null as is_open_ended,
    if(is_open_ended, null, spans.mileage_km - if(latest.wagon is null, 0, latest.mileage_km)) as km
from followed_spans as spans
left join stops as latest
    on
        spans.fleet_id = latest.fleet_id
        and spans.wagon = latest.wagon
        and spans.span_to >= latest.event_date
        and (latest.next_date is null or spans.span_to < latest.next_date)
        -- Only to spare work: no other stop can be a span's last.
        and (latest.next_date is null or latest.next_date > (select min(other.span_to) from followed_spans as other))
where
    coalesce(latest.event_date, spans.build_date) between spans.span_from and spans.span_to - 1
    and latest.date_precision is null
    -- A wagon that stands in repair is not running.
    and coalesce(latest.progress not in ('waiting', 'open'), true);
