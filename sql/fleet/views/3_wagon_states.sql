-- One row a record that gives a wagon's km since its last planned repair. Only the railway's also say what is left,
-- or that the wagon `has_no_limit`. In an owner's own records, 0 km stands for a mileage that is not known.
create or replace view km_readings as
with railways as (
    select * from stg_reports  -- noqa: AM07
    where mileage_date is not null
    union all by name
    select *, limit_km is null and left_km is null as has_no_limit from stg_mileages
)

select  -- noqa: AM07
    fleet_id, wagon, mileage_date as read_on, mileage_since_repair_km as since_km, limit_km, left_km, is_out_of_service,
    has_no_limit, true as is_railways, load_id, line
from railways
union all by name
select
    fleet_id, wagon, middle_of(event_date, date_precision) as read_on, mileage_since_repair_km as since_km, load_id,
    line
from stg_journal
where mileage_since_repair_km > 0
union all by name
-- Of a wagon's many passes, only the latest can matter.
select
    fleet_id, wagon, max(event_date) as read_on, arg_max(mileage_since_repair_km, event_date) as since_km,
    arg_max(load_id, event_date) as load_id, arg_max(line, event_date) as line
from stg_wheels
where mileage_since_repair_km > 0 and coalesce(event_date <= asked_as_of(), true)
group by fleet_id, wagon;

-- One row a wagon: the latest word on it by the as-of date. A planned repair makes void what was said before it of the
-- next one, and of the mileage. The km count may also lag behind a repair, and is then too high to be believed.
-- `next_repair` and `retirement` are the railway's dates. `left_km` is null where no limit is known.
create or replace view wagon_states as
with repairs as (
    select fleet_id, wagon, max(event_date) as repaired_on from diagnoses
    where is_repair and is_asked_fleet(fleet_id) and coalesce(event_date <= asked_as_of(), true)
    group by fleet_id, wagon
),

reported as (
    select
        fleet_id,
        wagon,
        max(build_year) as build_year,
        arg_max(
            struct_pack(date := next_repair_date, kind := next_repair_kind, reported_on, load_id, line),
            (reported_on, load_id, line)
        ) filter (where next_repair_date is not null) as coming
    from stg_reports
    where coalesce(reported_on <= asked_as_of(), true)
    group by fleet_id, wagon
),

measured as (
    select
        fleet_id,
        wagon,
        arg_max(
            struct_pack(read_on, since_km, limit_km, left_km, is_out_of_service, is_railways, load_id, line),
            (read_on, is_railways is not null, load_id, line)
        ) as reading,
        arg_max(coalesce(limit_km, since_km + left_km), read_on) as railway_limit_km,
        arg_max(has_no_limit, read_on) as is_unlimited
    from km_readings
    where coalesce(read_on <= asked_as_of(), true)
    group by fleet_id, wagon
),

joined as (
    select
        *,
        if(is_unlimited, null, coalesce(railway_limit_km, wagons.limit_km)) as allowed_km,
        coalesce(
            reading['read_on'] < repaired_on
            or reading['since_km'] > most_km_a_day() * (reading['read_on'] - repaired_on) + margin_km(),
            false
        ) as is_reading_void
    from wagons
    left join repairs using (fleet_id, wagon)
    left join reported using (fleet_id, wagon)
    left join measured using (fleet_id, wagon)
    where is_asked_fleet(fleet_id)
)

select
    fleet_id,
    wagon,
    build_year,
    repaired_on,
    allowed_km,
    if(coming['kind'] = 'end_of_life' or coming['reported_on'] < repaired_on, null, coming) as next_repair,
    if(coming['kind'] = 'end_of_life', coming, null) as retirement,
    if(
        reading is null or is_reading_void,
        null,
        struct_pack(
            date := reading['read_on'],
            since_km := reading['since_km'],
            limit_km := if(reading['is_railways'], reading['limit_km'], allowed_km),
            left_km := if(reading['is_railways'], reading['left_km'], allowed_km - reading['since_km']),
            is_out_of_service := reading['is_out_of_service'],
            is_railways := reading['is_railways'],
            load_id := reading['load_id'],
            line := reading['line']
        )
    ) as mileage
from joined;

-- One row a selected wagon that had been in repair for long when the records last spoke of its stops, on `known_on`.
-- Other records may reach further. Only a later word that the wagon is working again ends its stay.
create or replace view standing_wagons as
with open_stays as (
    select fleet_id, wagon, event_date as standing_since, max(idle_to) as known_on from stays
    where is_going_on and is_in_repair(progress)
    group by all
),

working as (
    select fleet_id, wagon, max(mileage_date) as working_on from stg_mileages
    where not is_out_of_service and coalesce(mileage_date <= asked_as_of(), true)
    group by fleet_id, wagon
)

select open_stays.* from open_stays
inner join in_fleet using (fleet_id, wagon)
left join working using (fleet_id, wagon)
where not is_gone and known_on - standing_since > standing_days() and coalesce(working_on <= known_on, true);
