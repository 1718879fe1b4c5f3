-- One row a stop or a crack of a selected wagon that another file has and the journal lacks, on a day that it covers.
-- The journal is then not complete for that wagon, whoever has confirmed it, and may lack a failure as well.
create or replace view contradictions as
with registered as (
    select fleet_id, wagon, last_repair_date as event_date from wagons
    where last_repair_date > build_date
    union distinct
    select fleet_id, wagon, event_date from planned_repairs
    where is_registered
),

reported as (
    select distinct on (fleet_id, wagon, first_day) fleet_id, wagon, first_day as event_date, is_planned, load_id, line
    from stops inner join stg_reports using (fleet_id, wagon)
    where
        first_day = covered_from and not is_journaled
        and coalesce(progress not in ('waiting', 'cancelled') or not is_planned, true)
),

listed_repairs as (
    select fleet_id, wagon, event_date from renumbered('file_rows')
    semi join reported using (fleet_id, wagon)
    inner join wording_classes using (wording_id)
    where is_planned and load_id in (select stg_loads.load_id from stg_loads where covers in ('journal', 'planned'))
),

-- Other files that tell of a crack, which no wagon runs on with.
cracked as (
    select fleet_id, wagon, removed_date as event_date, load_id, line from stg_parts
    where tells_of_crack(removal_reason) or removal_reason in (select code from catalogue where critical)
    union all
    select fleet_id, wagon, event_date, load_id, line from stg_restorations
    where tells_of_crack(scope)
    union all
    select fleet_id, wagon, inspected_on as event_date, load_id, line from stg_diagnostics
    where not is_sound
),

lacking as (
    select 'repair_not_in_journal' as cause, fleet_id, wagon, event_date, load_id, line
    from registered inner join wagons using (fleet_id, wagon)
    where
        not exists (
            -- A register may date a repair by its start or by its end.
            select 1 from planned_repairs as repairs
            where
                (repairs.fleet_id, repairs.wagon) = (registered.fleet_id, registered.wagon)
                and not repairs.is_registered
                and registered.event_date between repairs.event_date - usual_repair_days()
                and greatest(repairs.last_day + longest_planned_stop_days(), repairs.release_date + card_delay_days())
        )
    union all
    select 'stop_not_in_journal' as cause, fleet_id, wagon, event_date, load_id, line from reported
    anti join listed_repairs as listed
        on
            reported.is_planned and reported.fleet_id = listed.fleet_id and reported.wagon = listed.wagon
            and abs(reported.event_date - listed.event_date) <= longest_planned_stop_days()
    union all
    select 'crack_not_in_journal' as cause, cracked.* from cracked
    anti join events
        on
            cracked.fleet_id = events.fleet_id and cracked.wagon = events.wagon and events.has_fault
            and abs(cracked.event_date - events.event_date) <= longest_planned_stop_days()
)

select lacking.* from lacking
inner join observed using (fleet_id, wagon)
inner join fleet_facts using (fleet_id)
where event_date between journal_from and least(journal_to, observed_to);
