-- One row a wagon that any record names. The register's particulars win over the journal's, and answers over both.
-- A wagon that was never in the fleet has no row, for as long as it has no record.
-- `is_journaled` if the fleet's journal would tell of its stops: the register or a journal names it, and not
-- only a snapshot.
-- `km_a_day` is its mean run: since build, else between readings, else since its last planned repair.
-- A gauge's reading shows that the wagon is running on `gauged_on`, and says nothing of its stops.
with repaired as (
    select
        fleet_id,
        wagon,
        max(event_date) as last_planned_date
    from planned_repairs
    where is_done and is_refreshed(fleet_id, wagon)
    group by fleet_id, wagon
),

passes as not materialized (
    select
        *,
        -- The count starts again at a planned repair, and may take some days to do so.
        if(coalesce(event_date > last_planned_date + usual_repair_days(), true), mileage_since_repair_km, null) as km
    from stg_wheels left join repaired using (fleet_id, wagon)
),

gauged as (
    select
        fleet_id,
        wagon,
        max(event_date) as gauged_on,
        daily_km(
            arg_max(km, event_date) - arg_min(km, event_date),
            max(event_date) filter (where km is not null) - min(event_date) filter (where km is not null)
        ) as km_a_day,
        min(position) as position
    from passes
    group by fleet_id, wagon
),

named as not materialized (
    select
        fleet_id,
        wagon,
        last_day_of(event_date, date_precision) as event_date,
        last_day_of(event_date, date_precision) as journal_date,
        if(is_write_off, last_day_of(event_date, date_precision), null) as write_off_date,
        build_date,
        build_precision,
        model,
        maker,
        load_id,
        position
    from stg_journal inner join wording_classes using (wording_id)
    union all by name
    select
        fleet_id,
        wagon,
        event_date,
        load_id in (select load_id from stg_loads where covers = 'journal') as is_inspected,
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
        position
    from gauged
    union all by name
    select
        fleet_id,
        wagon,
        build_date,
        if(covered_from is null, null, reported_on) as covered_to,
        last_repair_date as card_repair_date,
        if(covered_from is null or load_id in (select line_origins.load_id from line_origins), null, load_id)
            as snapshot_load_id,
        load_id,
        load_id * 4294967296 + line as position
    from stg_reports
),

seen as (
    select
        fleet_id,
        wagon,
        arg_max(build_date, load_id + if(build_precision is null, 1e9, 0)) as build_date,
        arg_max_null(build_precision, load_id + if(build_precision is null, 1e9, 0))
        filter (where build_date is not null) as build_precision,
        min(journal_date) as first_event_date,
        max(event_date) as last_event_date,
        min(covered_to) as first_reported_on,
        max(covered_to) as reported_to,
        max(card_repair_date) as card_repair_date,
        arg_max(snapshot_load_id, covered_to) as snapshot_load_id,
        if(max(write_off_date) = max(journal_date), max(write_off_date), null) as written_off_on,
        bool_or(is_inspected) as is_inspected,
        min(position) as position
    from named
    group by fleet_id, wagon
),

described as (
    select fleet_id, wagon, arg_max(columns(['model', 'maker', 'wagon_kind']), position) from named
    where coalesce(model, maker, wagon_kind) is not null
    group by fleet_id, wagon
),

journaled as (
    select
        fleet_id,
        wagon,
        bool_or(is_journaled) as is_named,
        max(mileage_km) as last_km,
        max(event_date) filter (where mileage_km is not null) as last_km_date,
        arg_max(since_km, event_date) as since_km,
        max(event_date) filter (where since_km is not null) as since_km_date
    from stops
    where is_refreshed(fleet_id, wagon)
    group by fleet_id, wagon
),

readings as (
    select
        fleet_id,
        wagon,
        mileage_date,
        mileage_since_repair_km,
        lag(left_km) over along - left_km as km,
        mileage_date - lag(mileage_date) over along as days
    from stg_mileages
    window along as (partition by fleet_id, wagon order by mileage_date)
),

run as (
    select
        fleet_id,
        wagon,
        sum(km) filter (where km between 0 and most_km_a_day() * days) as km,
        sum(days) filter (where km between 0 and most_km_a_day() * days) as days,
        arg_max(mileage_since_repair_km, mileage_date) as since_km,
        max(mileage_date) filter (where mileage_since_repair_km is not null) as since_km_date
    from readings
    group by fleet_id, wagon
)

select
    fleet_id,
    wagon,
    -- A build known only by month or year stands in the middle of it, unless the journal gives its day.
    register.build_date is null or coalesce(
        register.build_precision is not null and seen.build_precision is null
        and seen.build_date between register.build_date and last_day_of(register.build_date, register.build_precision),
        false
    ) as is_built_by_journal,
    if(is_built_by_journal, seen.build_date, register.build_date) as built_from,
    if(is_built_by_journal, seen.build_precision, register.build_precision) as roughness,
    greatest(built_from, if(roughness is null, null, least(last_day_of(built_from, roughness), seen.first_event_date)))
        as built_to,
    built_from + ((built_to - built_from) // 2)::integer as build_date,
    coalesce(register.model, described.model) as model,
    coalesce(register.maker, described.maker) as maker,
    coalesce(register.wagon_kind, described.wagon_kind) as wagon_kind,
    register.criterion,
    register.mileage_km,
    register.mileage_date,
    register.last_repair_date,
    register.limit_km,
    if(register.service_life_end > register.build_date, register.service_life_end, null) as service_life_end,
    coalesce(answers.bought_on, register.observed_from) as observed_from,
    least(
        coalesce(answers.sold_on, register.observed_to),
        if(seen.last_event_date > answers.parked_on, null, answers.parked_on)
    ) as observed_to,
    register.load_id,
    register.line,
    repaired.last_planned_date,
    seen.card_repair_date,
    seen.first_event_date,
    seen.last_event_date,
    seen.first_reported_on,
    seen.reported_to,
    seen.snapshot_load_id,
    seen.written_off_on,
    gauged.gauged_on,
    coalesce(
        daily_km(register.mileage_km, register.mileage_date - register.build_date),
        daily_km(journaled.last_km, journaled.last_km_date - coalesce(register.build_date, seen.build_date)),
        daily_km(run.km, run.days),
        gauged.km_a_day,
        daily_km(run.since_km, run.since_km_date - repaired.last_planned_date),
        daily_km(journaled.since_km, journaled.since_km_date - repaired.last_planned_date)
    ) as km_a_day,
    coalesce(register.wagon is not null or journaled.is_named or seen.is_inspected, false)
    or (repaired.last_planned_date is not null and seen.reported_to is null) as is_journaled,
    coalesce(seen.position, register.position) as position,
    least(seen.position, register.position) >> 32 as first_load_id
from stg_wagons as register
full join seen using (fleet_id, wagon)
left join described using (fleet_id, wagon)
left join journaled using (fleet_id, wagon)
left join run using (fleet_id, wagon)
left join repaired using (fleet_id, wagon)
left join gauged using (fleet_id, wagon)
left join answered_wagons as answers using (fleet_id, wagon)
where answers.is_not_ours is not true or seen.last_event_date is not null
