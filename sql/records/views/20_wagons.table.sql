-- One row a wagon that any record names. The register's particulars win over the journal's.
-- `is_journaled` if the fleet's journal would tell of its stops: the register or the journal names it.
with named as (
    select
        fleet_id,
        wagon,
        last_day_of(event_date, date_precision) as event_date,
        last_day_of(event_date, date_precision) as journal_date,
        build_date,
        model,
        maker,
        load_id,
        position
    from stg_journal
    union all by name
    select
        fleet_id,
        wagon,
        event_date,
        load_id in (
            select stg_loads.load_id from stg_loads
            where stg_loads.covers = 'journal'
        ) as is_inspected,
        position
    from stg_wear
    union all by name
    select
        fleet_id,
        wagon,
        event_date,
        true as is_inspected,
        position
    from stg_restorations
    union all by name
    select
        fleet_id,
        wagon,
        wagon_kind,
        position
    from stg_mileages
    union all by name
    select
        fleet_id,
        wagon,
        build_date,
        if(covered_from is null, null, reported_on) as covered_to,
        last_repair_date as card_repair_date,
        load_id,
        load_id * 4294967296 + line as position
    from stg_reports
),

seen as (
    select
        fleet_id,
        wagon,
        arg_max(build_date, load_id) as build_date,
        arg_max(model, position) as model,
        arg_max(maker, position) as maker,
        arg_max(wagon_kind, position) as wagon_kind,
        min(journal_date) as first_event_date,
        max(event_date) as last_event_date,
        min(covered_to) as first_reported_on,
        max(covered_to) as reported_to,
        max(card_repair_date) as card_repair_date,
        bool_or(is_inspected) as is_inspected,
        min(position) as position
    from named
    group by fleet_id, wagon
),

journaled as (
    select
        fleet_id,
        wagon,
        min(event_date) as first_stop_date
    from refreshed('stops')
    where is_journaled and is_asked_fleet(fleet_id)
    group by fleet_id, wagon
),

repaired as (
    select
        fleet_id,
        wagon,
        max(event_date) as last_planned_date
    from refreshed('planned_repairs')
    where is_done and is_asked_fleet(fleet_id)
    group by fleet_id, wagon
)

select
    coalesce(register.fleet_id, seen.fleet_id) as fleet_id,
    coalesce(register.wagon, seen.wagon) as wagon,
    coalesce(register.build_date, seen.build_date) as build_date,
    coalesce(register.model, seen.model) as model,
    coalesce(register.maker, seen.maker) as maker,
    coalesce(register.wagon_kind, seen.wagon_kind) as wagon_kind,
    register.criterion,
    register.mileage_km,
    register.mileage_date,
    register.last_repair_date,
    register.observed_from,
    register.observed_to,
    register.load_id,
    register.line,
    repaired.last_planned_date,
    seen.card_repair_date,
    seen.first_event_date,
    seen.last_event_date,
    seen.first_reported_on,
    seen.reported_to,
    journaled.first_stop_date,
    coalesce(register.wagon is not null or journaled.wagon is not null or seen.is_inspected, false) as is_journaled,
    coalesce(seen.position, register.position) as position,
    least(seen.position, register.position) >> 32 as first_load_id
from stg_wagons as register
full join seen on register.fleet_id = seen.fleet_id and register.wagon = seen.wagon
left join journaled on seen.fleet_id = journaled.fleet_id and seen.wagon = journaled.wagon
left join repaired
    on
        coalesce(register.fleet_id, seen.fleet_id) = repaired.fleet_id
        and coalesce(register.wagon, seen.wagon) = repaired.wagon
