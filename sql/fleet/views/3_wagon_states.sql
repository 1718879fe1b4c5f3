-- One row a wagon: its last planned repair by the as-of date, and its mileage since build when this cycle began. That
-- is 0 if the journal shows no repair since its build. It is unknown if the repair's is less than an earlier one.
create or replace view last_repairs as
with fallen as (
    select distinct fleet_id, wagon, read_on as event_date, has_fallen from unsound_readings
    where has_fallen
),

repairs as (
    select
        fleet_id, wagon, max(event_date) as repaired_on,
        arg_max_null(if(has_fallen, null, mileage_km), event_date) as repaired_at_km
    from planned_repairs left join fallen using (fleet_id, wagon, event_date)
    where is_done and is_asked_fleet(fleet_id) and coalesce(event_date <= asked_as_of(), true)
    group by fleet_id, wagon
)

select
    fleet_id, wagon, limit_km, repaired_on,
    case
        when repaired_on is not null then repaired_at_km
        when is_journaled and journal_to is not null and greatest(build_date, observed_from, window_start) = build_date
            then 0
    end as began_at_km
from wagons
left join fleet_facts using (fleet_id)
left join repairs using (fleet_id, wagon)
where is_asked_fleet(fleet_id);

-- Whether a count of km can be that of the cycle that began on `repaired_on`. A count may lag behind a repair, and is
-- then too high for the days since.
create or replace macro is_of_cycle(since_km, read_on, repaired_on) as
coalesce(read_on >= repaired_on, true) and can_run(since_km, read_on - repaired_on);

-- In an owner's own records, 0 km stands for a mileage that is not known, and one far over the limit is a slip.
create or replace macro is_own_count(since_km, read_on, repaired_on, limit_km) as
since_km > 0 and is_of_cycle(since_km, read_on, repaired_on)
and coalesce(since_km <= most_limits_run() * nullif(limit_km, 0), true)
and coalesce(read_on <= asked_as_of(), true);

-- One row a record that shows a wagon's km since its last planned repair. A mileage since build shows it too, where the
-- mileage at that repair is known. Only the railway's records also say what is left, or that the wagon `has_no_limit`.
-- That holds even where the count itself is not `is_sound`.
-- Of the owner's own records one speaks: the highest count of their last quarter. A count only grows until a repair, so
-- that is the latest, unless they contradict each other. Then the wagon is kept on the work list by the worse one.
create or replace view km_readings as
with railways as (
    select * from stg_reports  -- noqa: AM07
    where mileage_date is not null
    union all by name
    select *, limit_km is null and left_km is null as has_no_limit from stg_mileages
),

owners as (
    select  -- noqa: AM07
        fleet_id, wagon, middle_of(event_date, date_precision) as read_on, mileage_since_repair_km, mileage_km, load_id,
        line
    from stg_journal
    where coalesce(mileage_since_repair_km, mileage_km) is not null
    union all by name
    select fleet_id, wagon, mileage_date as read_on, mileage_km, load_id, line from wagons
    where mileage_date is not null
    union all by name
    select fleet_id, wagon, event_date as read_on, mileage_since_repair_km, load_id, line from stg_wheels
),

own_counts as not materialized (
    select
        fleet_id, wagon, read_on, load_id, line,
        coalesce(nullif(mileage_since_repair_km, 0), mileage_km - began_at_km) as since_km
    from owners inner join last_repairs using (fleet_id, wagon)
    where is_own_count(since_km, read_on, repaired_on, limit_km)
),

latest as (select fleet_id, wagon, max(read_on) as last_read_on from own_counts group by fleet_id, wagon)

select  -- noqa: AM07
    fleet_id, wagon, mileage_date as read_on, mileage_since_repair_km as since_km, railways.limit_km, left_km,
    is_out_of_service, has_no_limit, true as is_railways, is_of_cycle(since_km, read_on, repaired_on) as is_sound,
    load_id, line
from railways inner join last_repairs using (fleet_id, wagon)
where coalesce(mileage_date <= asked_as_of(), true)
union all by name
select
    fleet_id, wagon, true as is_sound,
    arg_max(columns(['read_on', 'since_km', 'load_id', 'line']), (since_km, read_on, load_id, line))
from own_counts inner join latest using (fleet_id, wagon)
where read_on >= last_read_on - grace_days()
group by fleet_id, wagon;

-- One row a wagon: the railway's latest dates by the as-of date, for its `next_repair` or its `retirement`. A planned
-- repair makes void what was said before it of the next one.
create or replace view stated_dates as
with reported as (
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
)

select
    last_repairs.*,
    build_year,
    if(coming['kind'] = 'end_of_life' or coming['reported_on'] < repaired_on, null, coming) as next_repair,
    if(coming['kind'] = 'end_of_life', coming, null) as retirement
from last_repairs left join reported using (fleet_id, wagon);

-- One row a wagon: those dates, and its latest sound mileage. `left_km` is null where no limit is known.
create or replace view wagon_states as
with measured as (
    select
        fleet_id,
        wagon,
        arg_max(
            struct_pack(read_on, since_km, limit_km, left_km, is_out_of_service, is_railways, load_id, line),
            (read_on, is_railways is not null, load_id, line)
        ) filter (where is_sound) as reading,
        arg_max(coalesce(limit_km, since_km + left_km), read_on) as railway_limit_km,
        arg_max(has_no_limit, read_on) as is_unlimited
    from km_readings
    group by fleet_id, wagon
),

joined as (
    select *, if(is_unlimited, null, coalesce(railway_limit_km, limit_km)) as allowed_km
    from stated_dates left join measured using (fleet_id, wagon)
)

select
    fleet_id,
    wagon,
    build_year,
    repaired_on,
    allowed_km,
    next_repair,
    retirement,
    if(
        reading is null,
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

-- One row a selected wagon that was in repair when the records last spoke of its stops, on `known_on`; it `is_standing`
-- if it had been there for long. Other records may reach further. Only a later word that the wagon is working again
-- ends its stay.
create or replace view wagons_in_repair as
with open_stays as (
    select fleet_id, wagon, event_date as withdrawn_on, max(idle_to) as known_on from stays
    where is_going_on and is_in_repair(progress)
    group by all
),

working as (
    select fleet_id, wagon, max(mileage_date) as working_on from stg_mileages
    where not is_out_of_service and coalesce(mileage_date <= asked_as_of(), true)
    group by fleet_id, wagon
)

select open_stays.*, known_on - withdrawn_on > standing_days() as is_standing from open_stays
inner join in_fleet using (fleet_id, wagon)
left join working using (fleet_id, wagon)
where not is_gone and coalesce(working_on <= known_on, true);
