-- One row a known interval between planned repairs, from the records or as the railway states it. Time from build is a
-- first interval only if no repair can hide in it.
create or replace view repair_intervals as
with ended as (
    select fleet_id, wagon, previous_repair_date as start_date, event_date as end_date from diagnoses
    where is_repair and is_asked_fleet(fleet_id) and coalesce(event_date <= asked_as_of(), true)
    union all
    select fleet_id, wagon, last_planned_date as start_date, next_repair['date'] as end_date
    from stated_dates inner join wagons using (fleet_id, wagon)
)

select ended.fleet_id, start_date is null as is_first, end_date - coalesce(start_date, build_date) as days
from ended
inner join wagons using (fleet_id, wagon)
left join wagon_spans as first_span
    on
        ended.fleet_id = first_span.fleet_id and ended.wagon = first_span.wagon
        and (is_followed or is_planned_only) and build_date >= span_from
where days >= mishap_cycle_days() and (not is_first or days <= one_cycle_days() or span_to >= end_date);

-- One row a fleet: the usual days to the first planned repair, and between later ones. A journal too short to hold two
-- repairs of a wagon still shows how many of the older wagons go to repair in a day. That rate is used unless a quarter
-- of their repairs have a known interval.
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
    select fleet_id, wagon, span_from, least(span_to, asked_as_of()) as span_to
    from wagon_spans inner join fleet_facts using (fleet_id) inner join wagons using (fleet_id, wagon)
    where is_asked_fleet(fleet_id) and is_followed and build_date < window_start - three_years_days()
),

old_days as (select fleet_id, sum(greatest(span_to - span_from + 1, 0)) as days from old_spans group by fleet_id),

old_repairs as (
    select fleet_id, count(*) as repairs from old_spans inner join diagnoses using (fleet_id, wagon)
    where is_repair and event_date between span_from and span_to
    group by fleet_id
)

select
    fleet_id,
    seen.first_days::integer as first_days,
    if(
        repairs >= least_repairs() and 4 * coalesce(pairs, 0) < repairs,
        days / repairs,
        coalesce(seen.later_days, seen.first_days)
    )::integer as later_days
from fleet_facts
left join seen using (fleet_id)
left join old_days using (fleet_id)
left join old_repairs using (fleet_id)
where is_asked_fleet(fleet_id);
