-- GOST 34632-2020, 9.4.2 (table И.4). One row a wagon: its period, with its earliest accounted failure, else its
-- planned repair, and its last known mileage. `by_km` is a later failure at a lesser mileage.
create or replace macro outcomes_of(periods_in, systematised) as table
    with within as not materialized (
        select * from query_table(systematised)
        where left_out is distinct from 'after_repair'
    ),

    earliest as (
        select * from accounted_of('within')
        qualify row_number() over (
            partition by fleet_id, wagon order by is_failure desc, event_date asc, operating_km asc, position asc
        ) = 1
    ),

    last_known as (
        select
            fleet_id, wagon, max(operating_km) as last_km,
            if(max(event_date) filter (where is_write_off) = max(event_date), max(event_date), null) as written_off_on,
            min((operating_km, position)) filter (where is_failure and operating_km is not null) as least
        from within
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
        last_known.last_km,
        last_known.written_off_on,
        if(by_km.operating_km < earliest.operating_km, {
            'event_date': by_km.event_date, 'km': by_km.operating_km, 'months': by_km.operating_months,
            'wording': by_km.wording, 'failure_class': by_km.failure_class, 'load_id': by_km.load_id,
            'line': by_km.line, 'position': by_km.position
        }, null) as by_km
    from query_table(periods_in) as periods
    left join earliest on periods.fleet_id = earliest.fleet_id and periods.wagon = earliest.wagon
    left join last_known on periods.fleet_id = last_known.fleet_id and periods.wagon = last_known.wagon
    left join within as by_km on last_known.least[2] = by_km.position and by_km.is_failure;

-- A wagon with neither is still running: it stands at its age on the as-of date, and at its last known mileage. If it
-- `has_left`, sold or written off, it stands at its age then. `least_months` and `least_km` are what each basis ranks.
create or replace macro earliest_of(outcomes_in) as table
    with aged as (
        select
            *,
            if(outcome = 'running', least(last_date, written_off_on), last_date) as ran_to,
            if(asked_basis() = 'km', by_km, null) as other,
            coalesce(operating_months, greatest(0, rounded_months(start_date, ran_to))) as least_months,
            if(outcome = 'running', coalesce(greatest(last_km, registered_km), 0), operating_km) as first_km
        from as_of_now(outcomes_in)
    )

    select
        fleet_id,
        wagon,
        maker,
        model,
        build_date,
        start_date,
        coalesce(other.event_date, aged.event_date, ran_to) as event_date,
        outcome,
        coalesce(other.km, first_km) as operating_km,
        coalesce(other.wording, aged.wording) as wording,
        coalesce(other.months, least_months) as operating_months,
        coalesce(other.failure_class, aged.failure_class) as failure_class,
        status,
        least_months,
        coalesce(by_km.km, first_km) as least_km,
        outcome = 'running' and (is_observation_over or written_off_on is not null) as has_left,
        coalesce(last_km, registered_km) is not null as has_mileage,
        coalesce(criterion = 'single', false) as is_single_criterion,
        outcome = 'repaired' and aged.event_date is null as is_repair_registered,
        coalesce(other.load_id, aged.load_id) as load_id,
        coalesce(other.line, aged.line) as line,
        coalesce(other.position, aged.position) as position,
        ran_to as last_date,
        coalesce(end_release, end_last_day + 30, stated_to) as period_to,
        has_unspecified_repair,
        left_out
    from aged;

create or replace view gamma_outcomes as from outcomes_of('gamma_periods', 'gamma_events');

create or replace view gamma_3_earliest as
select * exclude (last_date, period_to, has_unspecified_repair, left_out) from earliest_of('gamma_outcomes')
where left_out is null;
