-- One row a known interval between planned repairs, from the records or as the railway states it. Time from build is a
-- first interval only if no repair can hide in it. Repairs under 300 days apart are a mishap, not the rule.
create or replace view repair_intervals as
with ended as (
    select
        fleet_id,
        wagon,
        previous_repair_date as start_date,
        event_date as end_date
    from diagnoses
    where is_repair and is_asked_fleet(fleet_id) and coalesce(event_date <= asked_as_of(), true)
    union all
    select
        states.fleet_id,
        states.wagon,
        wagons.last_planned_date as start_date,
        states.next_repair['date'] as end_date
    from wagon_states as states
    inner join wagons on states.fleet_id = wagons.fleet_id and states.wagon = wagons.wagon
)

select
    ended.fleet_id,
    wagons.model,
    ended.start_date is null as is_first,
    ended.end_date - coalesce(ended.start_date, wagons.build_date) as days
from ended
inner join wagons on ended.fleet_id = wagons.fleet_id and ended.wagon = wagons.wagon
left join wagon_spans as first_span
    on
        ended.fleet_id = first_span.fleet_id
        and ended.wagon = first_span.wagon
        and (first_span.is_followed or first_span.is_planned_only)
        and wagons.build_date >= first_span.span_from
where
    days >= 300 and (not is_first or days <= 37 * 30.5 or first_span.span_to >= ended.end_date);

-- One row a fleet: the usual days to the first planned repair, and between later ones. A journal too short to hold two
-- repairs of a wagon still shows how many of the older wagons go to repair in a day.
create or replace view intervals_as_of as
with seen as (
    select
        fleet_id,
        median(days) filter (where is_first) as first_days,
        median(days) filter (where not is_first) as later_days,
        count(*) filter (where not is_first) as pairs
    from repair_intervals
    group by fleet_id
),

old_spans as (
    select spans.fleet_id, spans.wagon, spans.span_from, least(spans.span_to, asked_as_of()) as span_to
    from wagon_spans as spans
    inner join fleet_facts as facts on spans.fleet_id = facts.fleet_id
    inner join wagons on spans.fleet_id = wagons.fleet_id and spans.wagon = wagons.wagon
    where is_asked_fleet(spans.fleet_id) and spans.is_followed and wagons.build_date < facts.window_start - 3 * 365
),

older as (
    select
        fleet_id,
        sum(greatest(span_to - span_from + 1, 0)) as days,
        sum((
            select count(*) from diagnoses
            where
                diagnoses.fleet_id = old_spans.fleet_id and diagnoses.wagon = old_spans.wagon
                and is_repair and event_date between span_from and span_to
        )) as repairs
    from old_spans
    group by fleet_id
)

select
    facts.fleet_id,
    seen.first_days::integer as first_days,
    coalesce(
        if(older.repairs >= 20 and 4 * coalesce(seen.pairs, 0) < older.repairs, older.days / older.repairs, null),
        seen.later_days,
        seen.first_days
    )::integer as later_days
from fleet_facts as facts
left join seen on facts.fleet_id = seen.fleet_id
left join older on facts.fleet_id = older.fleet_id
where is_asked_fleet(facts.fleet_id);
