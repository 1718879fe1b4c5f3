-- One row a wagon and day on which it was uncoupled for an unplanned repair, or went to a planned one.
create or replace view stops as
select
    fleet_id,
    wagon,
    event_date,
    bool_or(is_planned) as is_planned,
    max(mileage_km) as mileage_km,
    max(mileage_since_repair_km) as mileage_since_repair_km
from events
where is_planned or has_fault or repair = 'unplanned'
group by fleet_id, wagon, event_date;

-- One row a stretch of a selected wagon's running: from build, a planned repair or an uncoupling to the next of these,
-- or to the end of observation. `is_open_ended` marks a last stretch that no mileage reading ends.
create or replace view spells as
with marks as (
    select
        stops.fleet_id,
        stops.wagon,
        stops.event_date,
        if(stops.is_planned, 'renewal', 'uncoupling') as mark,
        stops.mileage_km,
        stops.mileage_since_repair_km
    from stops
    inner join observed on stops.fleet_id = observed.fleet_id and stops.wagon = observed.wagon
    where observed.left_out is null and stops.event_date between observed.observed_from and observed.observed_to
    union all by name
    select
        fleet_id,
        wagon,
        build_date as event_date,
        'build' as mark,
        0 as mileage_km
    from observed
    where left_out is null and observed_from = build_date
    union all by name
    select
        fleet_id,
        wagon,
        observed_to as event_date,
        'end' as mark,
        if(mileage_as_of = observed_to, mileage_km, null) as mileage_km
    from observed
    where left_out is null
),

paired as (
    select
        *,
        lag(mark) over in_order as last_mark,
        lag(event_date) over in_order as last_date,
        lag(mileage_km) over in_order as last_km,
        lag(if(mark = 'uncoupling', mileage_since_repair_km, 0)) over in_order as last_since_km
    from marks
    window in_order as (partition by fleet_id, wagon order by event_date asc, mark = 'build' desc, mark = 'end' asc)
)

select
    fleet_id,
    wagon,
    if(last_mark = 'uncoupling', 'between', 'first') as spell,
    mark = 'uncoupling' as is_failed,
    event_date - last_date as days,
    mark = 'end' and mileage_km is null as is_open_ended,
    coalesce(mileage_km - last_km, mileage_since_repair_km - last_since_km) as km
from paired
where last_mark is not null and (mark != 'end' or event_date > last_date);
