-- GOST 34632-2020, 9.4.2 (table И.4). One row a wagon: its earliest accounted failure, else its planned repair.
-- A wagon with neither is still running: it stands at its age on the as-of date, and at its last known mileage.
create or replace view gamma_3_earliest as
with earliest as (
    select * from gamma_2_accounted
    qualify row_number() over (
        partition by fleet_id, wagon order by is_failure desc, event_date asc, operating_km asc, position asc
    ) = 1
),

last_known as (
    select
        fleet_id,
        wagon,
        max(operating_km) as operating_km
    from gamma_1_systematised
    group by fleet_id, wagon
)

select
    periods.fleet_id,
    periods.wagon,
    periods.maker,
    periods.model,
    periods.build_date,
    periods.start_date,
    coalesce(earliest.event_date, periods.last_date) as event_date,
    case
        when earliest.is_failure then 'failed'
        when periods.end_date is not null then 'repaired'
        else 'running'
    end as outcome,
    case
        when outcome = 'running' then coalesce(greatest(last_known.operating_km, periods.registered_km), 0)
        else earliest.operating_km
    end as operating_km,
    earliest.wording,
    coalesce(earliest.operating_months, greatest(0, rounded_months(periods.start_date, periods.last_date)))
        as operating_months,
    case when earliest.is_failure then earliest.failure_class end as failure_class,
    earliest.status,
    coalesce(last_known.operating_km, periods.registered_km) is not null as has_mileage,
    coalesce(periods.criterion = 'single', false) as is_single_criterion,
    outcome = 'repaired' and earliest.wagon is null as is_repair_registered,
    coalesce(earliest.load_id, periods.load_id) as load_id,
    coalesce(earliest.line, periods.line) as line,
    coalesce(earliest.position, periods.position) as position
from gamma_0_periods as periods
left join earliest on periods.fleet_id = earliest.fleet_id and periods.wagon = earliest.wagon
left join last_known on periods.fleet_id = last_known.fleet_id and periods.wagon = last_known.wagon
where periods.left_out is null;
