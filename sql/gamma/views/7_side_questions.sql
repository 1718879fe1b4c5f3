-- GOST 34632-2020, 8.6 and 8.7. One row a dangerous failure inside the period that makes the test negative, or that
-- may do so once it has a class.
create or replace view gamma_dangerous as
select
    *,
    failure_class is not null as is_negative
from gamma_1_systematised
where is_dangerous and (failure_class in ('design', 'production') or (failure_class is null and has_fault));

-- One row an unclassified fault that would be its wagon's first accounted failure, if it were accounted.
create or replace view gamma_open_faults as
select faults.*
from gamma_1_systematised as faults
inner join gamma_3_earliest as earliest on faults.fleet_id = earliest.fleet_id and faults.wagon = earliest.wagon
where
    faults.is_open
    and (
        earliest.outcome != 'failed'
        or (faults.event_date, faults.operating_km, faults.position)
        < (earliest.event_date, earliest.operating_km, earliest.position)
    );

-- Step 3 as it would be with every unclassified fault accounted.
create or replace view gamma_3_all_accounted as
with first_open as (
    select * from gamma_open_faults
    qualify row_number() over (partition by fleet_id, wagon order by event_date, operating_km, position) = 1
)

select
    earliest.fleet_id,
    earliest.wagon,
    earliest.is_single_criterion,
    if(first_open.is_open, 'failed', earliest.outcome) as outcome,
    if(first_open.is_open, first_open.operating_km, earliest.operating_km) as operating_km,
    coalesce(first_open.operating_months, earliest.operating_months) as operating_months,
    coalesce(first_open.position, earliest.position) as position
from gamma_3_earliest as earliest
left join first_open on earliest.fleet_id = first_open.fleet_id and earliest.wagon = first_open.wagon;

-- One row a ranked wagon whose period has days that the records do not cover. A failure may be hidden in them.
create or replace view gamma_uncovered as
with periods as (
    select
        periods.fleet_id,
        periods.wagon,
        periods.start_date,
        least(periods.last_date, facts.latest_date) as last_date
    from gamma_0_periods as periods
    inner join fleet_facts as facts on periods.fleet_id = facts.fleet_id
    where periods.left_out is null
)

select
    periods.fleet_id,
    periods.wagon,
    periods.last_date - periods.start_date + 1 as period_days,
    period_days - coalesce(
        sum(least(spans.span_to, periods.last_date) - greatest(spans.span_from, periods.start_date) + 1)
        filter (where spans.span_to >= periods.start_date and spans.span_from <= periods.last_date),
        0
    ) as unknown_days
from periods
left join spans on periods.fleet_id = spans.fleet_id and periods.wagon = spans.wagon and spans.is_covered
group by periods.fleet_id, periods.wagon, periods.start_date, periods.last_date
having unknown_days > 0;
