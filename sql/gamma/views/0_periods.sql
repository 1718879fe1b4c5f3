-- GOST 34632-2020, 4.1. One row a selected wagon: the period that the indicator measures. It opens at the build, or for
-- the indicator 'between' at a planned repair, and ends at the next one. `end_date` is null while the wagon is running.
-- A withdrawal for a planned repair ends a period even if the repair has not begun. Repairs known only by month give
-- the shortest period that they can. `left_out` says why a wagon is not ranked. `last_date` is the period's end, or the
-- last day on which a running wagon was observed. `registered_km` is its run in the period by the register's mileage.
-- `has_unspecified_repair` if a planned repair in it is of no stated kind, and so may have been an overhaul.
create or replace view gamma_periods as
with repairs as (
    select
        planned_repairs.*,
        count(*) filter (where is_done) over (partition by fleet_id, wagon order by event_date) as ordinal,
        is_done and ordinal = asked_after_repair() as opens,
        case asked_indicator()
            when 'first' then true
            when 'between' then ordinal >= asked_after_repair() and not opens
            when 'overhaul' then repair = 'overhaul'
        end as ends
    from planned_repairs inner join observed using (fleet_id, wagon)
    where
        event_date <= observed_to
        -- A first snapshot shows a planned repair only on the wagons that have not stopped since: the best.
        and last_day >= coalesce(
            journal_from, greatest(observed_from, if(asked_indicator() = 'between', first_reported_on + 1, null))
        )
),

bounds as (
    select
        fleet_id,
        wagon,
        min(event_date) filter (where opens) as opening_date,
        min(last_day) filter (where opens) as opening_last_day,
        min(mileage_km) filter (where opens) as opening_km,
        arg_min_null(release_date, event_date) filter (where opens) as opening_release,
        min(event_date) filter (where ends) as end_date,
        min(last_day) filter (where ends) as end_last_day,
        arg_min_null(mileage_km, event_date) filter (where ends) as end_km,
        arg_min_null(release_date, event_date) filter (where ends) as end_release,
        coalesce(min(event_date) filter (where is_registered) <= end_date, false) as has_registered_repair,
        min(event_date) filter (where repair = 'planned') <= least(end_date, date 'infinity') as has_unspecified_repair
    from repairs
    group by fleet_id, wagon
)

select
    fleet_id, wagon, maker, model, build_date, criterion, observed_to, stated_to, load_id, line, position,
    mileage_as_of, bounds.* exclude (fleet_id, wagon),
    if(asked_indicator() = 'between', opening_last_day, build_date) as start_date,
    if(asked_indicator() = 'between', opening_km, 0) as start_km,
    coalesce(end_date, observed_to) as last_date,
    observed_to < as_of as is_observation_over,
    if(mileage_as_of between start_date and last_date and mileage_km >= start_km, mileage_km - start_km, null)
        as registered_km,
    case
        when observed.left_out = 'no_build_date' and start_date is not null then null  -- It starts at a repair.
        when observed.left_out is not null then observed.left_out
        when start_date is null then 'period_not_begun'
        when start_date < coalesce(journal_from, observed_from) then 'began_unobserved'
        when journal_from is null and start_date < reported_to - to_years(longest_cycle_years())
            then 'began_unobserved'
        -- A register gives only the last repair. So late, that is unlikely to be the one that ended the period.
        when has_registered_repair and end_date > start_date + to_years(longest_cycle_years())
            then 'repairs_unrecorded'
    end as left_out
from observed left join bounds using (fleet_id, wagon);
