-- One row a stop that is not released: the last day on which a load said so.
create or replace view unreleased as
with waiting as (
    select * from stg_journal
    where progress in ('waiting', 'open')
),

tellings as (
    select
        fleet_id,
        wagon,
        event_date,
        load_id
    from waiting
    union all
    select
        waiting.fleet_id,
        waiting.wagon,
        waiting.event_date,
        repeats.load_id
    from waiting
    inner join repeats on waiting.load_id = repeats.old_load_id and waiting.line = repeats.old_line
)

select
    tellings.fleet_id,
    tellings.wagon,
    tellings.event_date,
    max(loads.last_date) as told_on
from tellings
inner join loads on tellings.load_id = loads.load_id
group by all;

-- One row a stop and covered span that it reaches into: the wagon stood from `idle_from` up to `idle_to`, that day not
-- included. A wagon's last stop with no release is taken to go on for 60 days after the last word of it.
-- `is_known` is false where the stay's end is unknown; `idle_to` is then the last day that it is known to have stood.
create or replace view stays as
with told as (
    select
        stops.*,
        greatest(stops.event_date, if(stops.next_date is null, unreleased.told_on, null)) as stood_on
    from stops
    left join unreleased using (fleet_id, wagon, event_date)
),

reaching as (
    select
        stops.*,
        spans.span_from,
        spans.span_to,
        stops.release_date is not null and stops.date_precision is null as is_released,
        stops.release_date is null
        and stops.date_precision is null
        and stops.next_date is null
        and coalesce(stops.progress != 'ended', true)
        and spans.span_to - stops.stood_on <= 60 as is_going_on
    from told as stops
    inner join spans on stops.fleet_id = spans.fleet_id and stops.wagon = spans.wagon
    where spans.is_covered and spans.left_out is null and stops.event_date <= spans.span_to
)

select
    fleet_id,
    wagon,
    event_date,
    greatest(event_date, span_from) as idle_from,
    least(span_to, case when is_released then least(release_date, next_date) when not is_going_on then stood_on end)
        as idle_to,
    is_released or is_going_on as is_known,
    is_going_on,
    progress,
    next_date
from reaching
where idle_to >= idle_from;
