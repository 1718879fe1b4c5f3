-- One row a stop of a selected wagon and span that it is inside, with the stretch of running that it ends. That stretch
-- began at build, at a planned repair (`first`) or at an uncoupling (`between`); `spell` is null where it began before
-- the span, or where either end is known only by month. A repair `is_watched` if the records would show a repeat.
-- In a covered span every stop is known. A followed one also did not begin because the wagon stopped: see 24_spans.sql.
create or replace macro span_stops_of(spanned) as table
    select
        stops.* replace (day_within(stops.first_day, stops.date_precision, spans.span_from) as event_date),
        maker, model, build_date, span_from, span_to, is_covered, is_followed,
        case
            when not spans.is_followed or stops.date_precision is not null or stops.was_imprecise then null
            when stops.previous_date >= spans.span_from then if(stops.was_planned, 'first', 'between')
            when spans.span_from = spans.build_date then 'first'
        end as spell,
        stops.event_date - coalesce(stops.previous_date, spans.build_date) as days,
        coalesce(
            stops.mileage_km - if(stops.previous_date is null, 0, stops.previous_km),
            stops.since_km - if(stops.previous_date is null, 0, stops.previous_since_km)
        ) as km,
        coalesce(release_date, stops.event_date) + repeat_days() as watched_until,
        is_followed and watched_until <= span_to and date_precision is null and not is_in_repair(progress)
            as is_watched,
        not is_next_planned and next_date <= watched_until as is_repeated
    from stops inner join query_table(spanned) as spans using (fleet_id, wagon)
    where
        spans.left_out is null
        and (spans.is_covered or spans.is_followed)
        and day_within(stops.first_day, stops.date_precision, spans.span_from)
        between spans.span_from and spans.span_to;

-- One row a stretch of running: those that a stop ends, and the last of each span, which the span's end does.
-- `is_open_ended` marks a last stretch with no mileage reading on its last day, so its km are not known.
create or replace macro spells_of(spanned) as table
    with followed as not materialized (
        select * from query_table(spanned)
        where is_followed and left_out is null
    )

    select
        spell,
        not is_planned as is_failed,
        days,
        false as is_open_ended,
        km
    from span_stops_of(spanned)
    where spell is not null
    union all
    select
        if(not latest.is_planned, 'between', 'first') as spell,
        false as is_failed,
        spans.span_to - coalesce(latest.event_date, spans.build_date) as days,
        spans.mileage_as_of != spans.span_to or spans.mileage_km is null as is_open_ended,
        if(is_open_ended, null, spans.mileage_km - if(latest.wagon is null, 0, latest.mileage_km)) as km
    from followed as spans
    left join stops as latest
        on
            spans.fleet_id = latest.fleet_id
            and spans.wagon = latest.wagon
            and spans.span_to >= latest.event_date
            and (latest.next_date is null or spans.span_to < latest.next_date)
            -- Only to spare work: no other stop can be a span's last.
            and (latest.next_date is null or latest.next_date > (select min(other.span_to) from followed as other))
    where
        coalesce(latest.event_date, spans.build_date) between spans.span_from and spans.span_to - 1
        and latest.date_precision is null
        and not is_in_repair(latest.progress);

-- One row an uncoupling in the period asked that counts under a grouping, with the fault of its first row.
create or replace macro uncouplings_by(grouping_name) as table
    select stops.*, code, name_ru, name_en, coalesce(part, 'unknown') as part
    from span_stops_of('spans') as stops inner join wording_classes using (wording_id)
    where
        speaks_for(grouping_name, is_covered, is_followed) and not stops.is_planned
        and event_date between asked_first_day() and asked_last_day();

create or replace view period_uncouplings as from uncouplings_by('fault');
