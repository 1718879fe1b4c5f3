-- GOST 34632-2020, 9.4.2 (table И.4). One row a wagon: its period, with its earliest accounted failure, else its
-- planned repair, and its last known mileage.
create or replace macro outcomes_of(periods_in, systematised) as table
    with earliest as (
        select * from accounted_of(systematised)
        qualify row_number() over (
            partition by fleet_id, wagon order by is_failure desc, event_date asc, operating_km asc, position asc
        ) = 1
    ),

    last_known as (
        select fleet_id, wagon, max(operating_km) as last_km from query_table(systematised)
        group by fleet_id, wagon
    )

    select
        periods.* replace (
            coalesce(earliest.load_id, periods.load_id) as load_id,
            coalesce(earliest.line, periods.line) as line,
            coalesce(earliest.position, periods.position) as position
        ),
        case
            when earliest.is_failure then 'failed'
            when periods.end_date is not null then 'repaired'
            else 'running'
        end as outcome,
        earliest.event_date,
        earliest.operating_km,
        earliest.operating_months,
        earliest.wording,
        case when earliest.is_failure then earliest.failure_class end as failure_class,
        earliest.status,
        last_known.last_km
    from query_table(periods_in) as periods
    left join earliest on periods.fleet_id = earliest.fleet_id and periods.wagon = earliest.wagon
    left join last_known on periods.fleet_id = last_known.fleet_id and periods.wagon = last_known.wagon;

-- A wagon with neither is still running: it stands at its age on the as-of date, and at its last known mileage.
create or replace macro earliest_of(outcomes_in) as table
    select
        fleet_id,
        wagon,
        maker,
        model,
        build_date,
        start_date,
        coalesce(outcomes.event_date, last_date) as event_date,
        outcome,
        if(outcome = 'running', coalesce(greatest(last_km, registered_km), 0), outcomes.operating_km) as operating_km,
        wording,
        coalesce(outcomes.operating_months, greatest(0, rounded_months(start_date, last_date))) as operating_months,
        failure_class,
        status,
        coalesce(last_km, registered_km) is not null as has_mileage,
        coalesce(criterion = 'single', false) as is_single_criterion,
        outcome = 'repaired' and outcomes.event_date is null as is_repair_registered,
        load_id,
        line,
        position,
        last_date,
        has_unspecified_repair,
        left_out
    from as_of_now(outcomes_in) as outcomes;

create or replace view gamma_outcomes as from outcomes_of('gamma_periods', 'gamma_1_systematised');

create or replace view gamma_3_earliest as
select * exclude (last_date, has_unspecified_repair, left_out) from earliest_of('gamma_outcomes')
where left_out is null;
