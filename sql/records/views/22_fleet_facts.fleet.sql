-- One row a fleet: its size, and where its records begin and end. `window_start` is the first day that any journal
-- covers, if some wagons are older than that.
with journal as (
    select
        fleet_id,
        min(reaches_back_to) as first_day,
        max(last_day) as journal_to
    from statements
    where covers = 'all'
    group by fleet_id
),

loaded as (
    select
        fleet_id,
        max(loaded_on) as loaded_on,
        max(last_date) filter (where covers in ('latest', 'nothing')) as reported_on,
        count(*) filter (where covers = 'latest') as snapshots
    from stg_loads
    group by fleet_id
),

counted as (
    select
        fleet_id,
        count(*) as wagons,
        count(load_id) as registered_wagons,
        count(roughness) as roughly_built,
        count(*) filter (where last_event_date > observed_to) as stopped_after_leaving,
        min(greatest(build_date, observed_from)) filter (where is_journaled) as first_entry,
        median(km_a_day) as usual_km_a_day,
        max(last_event_date) as last_event_date,
        max(last_repair_date) as last_repair_date,
        max(greatest(build_date, mileage_date, observed_from, observed_to)) as any_date
    from wagons
    where is_asked_fleet(fleet_id)
    group by fleet_id
),

precisions as (
    select
        fleet_id,
        if(10 * count(date_precision) > count(*), max(date_precision), null) as date_precision
    from stops
    where is_asked_fleet(fleet_id)
    group by fleet_id
)

select
    fleet_id, wagons, registered_wagons, roughly_built, stopped_after_leaving, snapshots, date_precision, journal_to,
    usual_km_a_day,
    if(first_entry >= first_day, null, first_day) as window_start,
    if(last_event_date > loaded_on, loaded_on, last_event_date) as last_recorded_date,
    greatest(coalesce(greatest(last_recorded_date, journal_to, reported_on), any_date), last_repair_date) as latest_date
from counted
left join journal using (fleet_id)
left join loaded using (fleet_id)
left join precisions using (fleet_id)
