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
        count(last_date) = 0 as is_register_alone,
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
        max(greatest(
            build_date, observed_from, observed_to, if(mileage_date <= records_end(), mileage_date, null)
        )) as any_date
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
    if(last_event_date > told_to, told_to, last_event_date) as last_recorded_date,
    greatest(told_to, journal_to, if(is_register_alone or told_to is null, any_date, null)) as latest_date
from counted
left join record_ends using (fleet_id)
left join journal using (fleet_id)
left join loaded using (fleet_id)
left join precisions using (fleet_id)
