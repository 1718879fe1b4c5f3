-- GOST 34632-2020, 9.4.2 (table И.4). One row a wagon: its earliest accounted failure, else its planned repair.
-- A wagon with neither is still running, and stands at its age on the as-of date and at its last known mileage. If it
-- `has_left`, sold or written off, it stands at its age then. `least_months` and `least_km` are what each basis ranks.
-- `km_date` is the day that `least_km` belongs to. Its readings count from the day `counted_from`: its build, or its
-- period's start if the journal gives it a mileage since repair. 0_periods.sql explains the columns of `periods`.
create or replace view gamma_recorded as
with by_date as (
    select
        *,
        row_number() over along as date_order,
        first(event_date) over along as first_date,
        first(operating_months) over along as first_months,
        first(operating_km) over along as first_km,
        min(operating_km) filter (where is_failure) over (partition by fleet_id, wagon) as lowest_km
    from gamma_accounted
    window along as (partition by fleet_id, wagon order by is_failure desc, event_date, operating_km, position)
),

-- By km, a later failure is the earliest if it was recorded at a lesser mileage.
earliest as (
    select * from by_date
    qualify row_number() over (
        partition by fleet_id, wagon
        order by if(asked_basis() = 'km' and is_failure and lowest_km < first_km, operating_km, null), date_order
    ) = 1
),

last_known as (
    select
        fleet_id,
        wagon,
        max(operating_km) as last_km,
        max(event_date) filter (where operating_km is not null) as last_km_date,
        bool_or(is_counted_since_repair) as is_counted_since_repair,
        -- A write-off counts only if nothing happened to the wagon after it.
        if(max(event_date) filter (where is_write_off) = max(event_date), max(event_date), null) as written_off_on
    from gamma_events
    where left_out is distinct from 'after_repair'
    group by fleet_id, wagon
)

select
    fleet_id, wagon, periods.maker, periods.model, periods.build_date, periods.start_date, wording, status,
    case when is_failure then 'failed' when periods.end_date is null then 'running' else 'repaired' end as outcome,
    if(outcome = 'running', least(last_date, written_off_on), last_date) as ran_to,
    coalesce(first_months, greatest(0, rounded_months(periods.start_date, ran_to))) as least_months,
    coalesce(lowest_km < first_km, false) as is_km_of_later_failure,
    case
        when outcome = 'running' then coalesce(greatest(last_km, registered_km), 0)
        when is_km_of_later_failure then lowest_km
        else first_km
    end as least_km,
    outcome = 'running' and coalesce(registered_km > last_km, registered_km is not null) as is_km_registered,
    case
        when is_km_registered then mileage_as_of
        when outcome = 'running' then last_km_date
        else coalesce(first_date, ran_to)
    end as km_date,
    if(last_known.is_counted_since_repair, periods.start_date, periods.build_date) as counted_from,
    coalesce(earliest.event_date, ran_to) as event_date,
    coalesce(earliest.operating_months, least_months) as operating_months,
    if(outcome = 'running', least_km, earliest.operating_km) as operating_km,
    if(is_failure, failure_class, null) as failure_class,
    outcome = 'running' and (is_observation_over or written_off_on is not null) as has_left,
    -- The repair is known from the register alone: no journal row has it.
    outcome = 'repaired' and earliest.event_date is null as is_repair_registered,
    coalesce(last_km, registered_km) is not null as has_mileage,
    coalesce(criterion = 'single', false) as is_single_criterion,
    -- The last day on which a fault could still belong to the period: the release from its repair.
    coalesce(end_release, end_last_day + usual_repair_days(), stated_to) as period_to,
    coalesce(earliest.load_id, periods.load_id) as load_id,
    coalesce(earliest.line, periods.line) as line,
    coalesce(earliest.position, periods.position) as position,
    has_unspecified_repair, start_km, periods.end_date,
    periods.left_out
from gamma_periods as periods
left join earliest using (fleet_id, wagon)
left join last_known using (fleet_id, wagon);
