-- One row a wagon that the register or the journal names. The register's particulars win over the journal's.
with seen as (
    select
        fleet_id,
        wagon,
        arg_max(build_date, load_id) filter (where build_date is not null) as build_date,
        arg_max(model, position) filter (where model is not null) as model,
        arg_max(maker, position) filter (where maker is not null) as maker,
        min(event_date) as first_event_date,
        max(event_date) as last_event_date,
        min(position) as position
    from stg_journal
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
    seen.first_event_date,
    seen.last_event_date,
    coalesce(seen.position, register.position) as position
from stg_wagons as register
full join seen on register.fleet_id = seen.fleet_id and register.wagon = seen.wagon
