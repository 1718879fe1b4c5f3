-- One row a selected wagon and critical part that cracked before its observation ended: the first such crack.
-- A wagon that is dated by month on both counts has the same half month to add to each, and so to neither.
create or replace view first_cracks as
select
    observed.fleet_id,
    observed.wagon,
    cracks.part,
    if(
        day(observed.build_date) = 1
        and cracks.date_precision = 'month'
        and observed.observed_from = observed.build_date,
        cracks.event_date,
        day_within(cracks.event_date, cracks.date_precision, observed.observed_from)
    ) as event_date,
    cracks.load_id,
    cracks.line
from cracks
inner join observed on cracks.fleet_id = observed.fleet_id and cracks.wagon = observed.wagon
where cracks.event_date <= observed.observed_to and observed.left_out is null
qualify row_number() over (
    partition by cracks.fleet_id, cracks.wagon, cracks.part order by cracks.event_date, cracks.load_id, cracks.line
) = 1;

-- One row a span of such a wagon, with that crack.
create or replace view cracked_spans as
select
    first_cracks.*,
    spans.maker,
    spans.model,
    spans.build_date,
    spans.span_from,
    spans.span_to,
    spans.is_covered,
    spans.is_followed
from first_cracks
inner join spans on first_cracks.fleet_id = spans.fleet_id and first_cracks.wagon = spans.wagon;

-- How long wagons were watched for the first crack of each part, in their covered and their followed spans; unrecorded
-- years are late entry. One row a cohort, taken as sound for every part. Each span of a cracked wagon is then taken out
-- of its cohort, by a row with `units` of -1, and given a row of its own, which ends at the crack.
create or replace view wagon_lives as
with cracked as (from cracked_spans),

lives as (
    select *, span_to as exit_date from cohorts
    union all by name
    select *, -1 as units, span_to as exit_date from cracked
    union all by name
    select
        *,
        1 as units,
        least(event_date, span_to) as exit_date,
        event_date between span_from and span_to as is_failed,
        if(event_date < span_from, 'failed_before', null) as left_out
    from cracked
    qualify
        event_date >= span_from
        or span_from = min(span_from) over (partition by fleet_id, wagon, part, is_covered, is_followed)
)

select
    part, wagon, model, maker, build_date, span_from as enter_date, exit_date, coalesce(is_failed, false) as is_failed,
    is_covered, is_followed, units, load_id, line, left_out
from lives
where is_covered or is_followed;
