-- One row a stop of a selected wagon that another record has and the journal lacks, though it is said to cover that day.
-- The journal is then not complete for that wagon, whoever has confirmed it, and may lack a failure as well.
create or replace view contradictions as
with registered as (
    select fleet_id, wagon, last_repair_date as event_date from wagons
    where last_repair_date > build_date
    union distinct
    select fleet_id, wagon, event_date from planned_repairs
    where is_registered
),

lacking as (
    select 'repair_not_in_journal' as cause, fleet_id, wagon, event_date, load_id, line
    from registered inner join wagons using (fleet_id, wagon)
    where not exists (
        -- A register may date a repair by its start or by its end.
        select 1 from planned_repairs as repairs
        where
            (repairs.fleet_id, repairs.wagon) = (registered.fleet_id, registered.wagon) and not repairs.is_registered
            and registered.event_date between repairs.event_date - usual_repair_days()
            and greatest(repairs.last_day + longest_planned_stop_days(), repairs.release_date + card_delay_days())
    )
    union all
    select distinct on (fleet_id, wagon, first_day)
        'stop_not_in_journal' as cause, fleet_id, wagon, first_day as event_date, load_id, line
    from stops inner join stg_reports using (fleet_id, wagon)
    where first_day = covered_from and not is_journaled and not is_planned
)

select lacking.* from lacking
inner join observed using (fleet_id, wagon)
inner join fleet_facts using (fleet_id)
where event_date between journal_from and least(journal_to, observed_to);
