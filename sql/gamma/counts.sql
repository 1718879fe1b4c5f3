-- One row: what the ranked wagons and their events are like, for refusals and notices.
with wagons as (
    select
        count(*) as wagons,
        count(*) filter (where has_mileage and operating_km is not null and not is_single_criterion) as with_mileage,
        count(*) filter (where is_bounded) as bounded,
        count(*) filter (where is_single_criterion) as single_criterion,
        count(*) filter (where operating_km is null and not is_single_criterion) as no_mileage,
        arg_min((wagon, load_id, line), position) filter (where operating_km is null and not is_single_criterion)
            as first_without,
        count(*) filter (where has_unspecified_repair) as unspecified_repairs,
        count(*) filter (where is_repair_registered) as repair_registered,
        count(*) filter (where outcome = 'running' and not has_mileage and not is_single_criterion) as never_read
    from gamma_3_earliest
),

faults as (
    select
        count(*) filter (where is_unclassified) as unclassified,
        count(*) filter (
            where has_fault and status = 'accounted' and needs_overhaul is null
            and load_id not in (select loads.load_id from loads where list_contains(loads.columns, 'needs_overhaul'))
        ) as unmarked
    from gamma_1_systematised
)

select * from wagons cross join faults
