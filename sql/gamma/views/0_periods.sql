-- GOST 34632-2020, 4.1. One row a selected wagon: the period that the indicator measures.
-- `end_date` is null while the wagon is still running. `left_out` says why a wagon is not ranked.
-- A withdrawal for a planned repair ends a period even if the repair has not begun. Repairs known only by month give
-- the shortest period that they can, and it takes in every event that could be inside it.
create or replace macro periods_of(selected) as table
    with repairs as (
        select
            repairs.*,
            count(*) filter (where repairs.is_done) over (
                partition by repairs.fleet_id, repairs.wagon order by repairs.event_date
            ) as ordinal,
            repairs.is_done and ordinal = asked_after_repair() as opens,
            case asked_indicator()
                when 'first' then true
                when 'between' then ordinal >= asked_after_repair() and not opens
                when 'overhaul' then repairs.repair = 'overhaul'
            end as ends
        from planned_repairs as repairs
        inner join query_table(selected) as observed using (fleet_id, wagon)
        where
            -- A first snapshot shows a planned repair only on the wagons that have not stopped since: the best.
            repairs.last_day >= coalesce(
                observed.journal_from,
                if(asked_indicator() = 'between', greatest(first_reported_on + 1, observed.observed_from), null),
                observed.observed_from
            )
            and repairs.event_date <= coalesce(observed.stated_to, date 'infinity')
    ),

    marks as (
        select
            fleet_id,
            wagon,
            min(event_date) filter (where opens) as opening_date,
            min(last_day) filter (where opens) as opening_last_day,
            min(mileage_km) filter (where opens) as opening_km,
            arg_min_null(release_date, event_date) filter (where opens) as opening_release,
            arg_min_null(release_date, event_date) filter (where ends) as end_release,
            arg_min_null(mileage_km, event_date) filter (where ends) as end_km,
            min(event_date) filter (where ends) as end_date,
            min(last_day) filter (where ends) as end_last_day,
            min(event_date) filter (where is_registered) as first_registered_date,
            min(event_date) filter (where repair = 'planned') as first_unspecified_date
        from repairs
        group by fleet_id, wagon
    )

    select
        observed.fleet_id,
        observed.wagon,
        observed.maker,
        observed.model,
        observed.build_date,
        case when asked_indicator() = 'between' then marks.opening_last_day else observed.build_date end as start_date,
        case when asked_indicator() = 'between' then marks.opening_date else observed.build_date end as opening_date,
        case when asked_indicator() = 'between' then marks.opening_km else 0 end as start_km,
        marks.end_date,
        marks.end_last_day,
        marks.end_release,
        marks.end_km,
        marks.opening_release,
        coalesce(marks.first_unspecified_date <= least(marks.end_date, date 'infinity'), false)
            as has_unspecified_repair,
        observed.observed_from,
        observed.stated_to,
        observed.mileage_km,
        observed.read_on,
        observed.criterion,
        observed.load_id,
        observed.line,
        observed.position,
        case
            when observed.left_out = 'no_build_date' and start_date is not null then null  -- It starts at a repair.
            when observed.left_out != 'not_observed' then observed.left_out
            when start_date is null then 'period_not_begun'
            when start_date < coalesce(observed.journal_from, observed.observed_from) then 'began_unobserved'
            when observed.journal_from is null and start_date < observed.reported_to - interval 5 year
                then 'began_unobserved'
            -- A register gives the last repair. After five years, that is unlikely to be the one that ended the period.
            when
                marks.end_date >= marks.first_registered_date and marks.end_date > start_date + interval 5 year
                then 'repairs_unrecorded'
        end as left_out
    from query_table(selected) as observed
    left join marks on observed.fleet_id = marks.fleet_id and observed.wagon = marks.wagon;

-- Nothing above depends on where the fleet's records end, so it can be stored, and a week's load need not touch the
-- wagons that only grew older. This adds what does: `last_date`, and the register's mileage if it is inside the period.
create or replace macro as_of_now(undated) as table
    select
        periods.* exclude (left_out),
        least(periods.stated_to, coalesce(asked_as_of(), facts.latest_date)) as observed_to,
        coalesce(periods.end_date, observed_to) as last_date,
        observed_to < coalesce(asked_as_of(), facts.latest_date) as is_observation_over,
        case
            when
                coalesce(periods.read_on, facts.latest_date) between periods.start_date and last_date
                and periods.mileage_km >= periods.start_km
                then periods.mileage_km - periods.start_km
        end as registered_km,
        if(
            observed_to < periods.observed_from
            and periods.build_date is not null
            and coalesce(periods.left_out != 'event_before_build', true),
            'not_observed',
            periods.left_out
        ) as left_out
    from query_table(undated) as periods
    inner join fleet_facts as facts on periods.fleet_id = facts.fleet_id;

create or replace view gamma_periods as from periods_of('observed');
create or replace view gamma_0_periods as from as_of_now('gamma_periods');
