-- One row a wagon that any record names. The register's particulars win over the journal's.
with named as (
    select
        fleet_id,
        wagon,
        event_date,
        event_date as journal_date,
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
        position
    from stg_wear
    union all by name
    select
        fleet_id,
        wagon,
        event_date,
        position
    from stg_restorations
),

seen as (
    select
        fleet_id,
        wagon,
        arg_max(build_date, load_id) as build_date,
        arg_max(model, position) as model,
        arg_max(maker, position) as maker,
        min(journal_date) as first_event_date,
        max(event_date) as last_event_date,
        min(position) as position
    from named
    group by fleet_id, wagon
),

repaired as (
    select
        fleet_id,
        wagon,
        max(event_date) as last_planned_date
    from planned_repairs
    where is_asked_fleet(fleet_id)
    group by fleet_id, wagon
)

select
    coalesce(register.fleet_id, seen.fleet_id) as fleet_id,
    coalesce(register.wagon, seen.wagon) as wagon,
    coalesce(register.build_date, seen.build_date) as build_date,
    coalesce(register.model, seen.model) as model,
    coalesce(register.maker, seen.maker) as maker,
    register.wagon_kind,
    register.criterion,
    register.mileage_km,
    register.mileage_date,
    register.last_repair_date,
    register.observed_from,
    register.observed_to,
    register.load_id,
    register.line,
    repaired.last_planned_date,
    seen.first_event_date,
    seen.last_event_date,
    coalesce(seen.position, register.position) as position,
    least(seen.position, register.position) >> 32 as first_load_id
from stg_wagons as register
full join seen on register.fleet_id = seen.fleet_id and register.wagon = seen.wagon
left join repaired
    on
        coalesce(register.fleet_id, seen.fleet_id) = repaired.fleet_id
        and coalesce(register.wagon, seen.wagon) = repaired.wagon
