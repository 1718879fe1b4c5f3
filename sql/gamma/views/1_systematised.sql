-- GOST 34632-2020, 9.2 and 9.3 (table И.2). One row a journal event inside its wagon's period, with its operating
-- time, class and status. A fault found during a planned repair belongs to the period that the repair ends: up to the
-- release, or where that is not on record, within 30 days and at the same mileage.
-- Rows with `left_out` are not ranked, and are kept for the verdict: their wagon is left out, or they are dangerous and
-- come so soon `after_repair` that they may have been found in it.
create or replace macro systematised_of(periods_in) as table
    with placed as (
        select
            events.*,
            periods.* exclude (fleet_id, wagon, mileage_km, load_id, line, position),
            coalesce(events.is_planned and events.event_date = periods.end_date, false) as ends_period,
            coalesce(events.event_date > periods.end_last_day, false) as is_after,
            coalesce(
                events.has_fault and events.event_date <= periods.end_last_day + 180 and coalesce(
                    events.event_date <= periods.end_release,
                    events.event_date <= periods.end_last_day + 30 and abs(events.mileage_km - periods.end_km) <= 100
                ),
                false
            ) as is_in_repair,
            -- 9.6: up to the overhaul, only failures that need one to mend.
            asked_indicator() != 'overhaul' or coalesce(events.needs_overhaul, false) as is_in_scope
        from test_events as events
        inner join query_table(periods_in) as periods using (fleet_id, wagon)
        where
            events.event_date <= coalesce(least(periods.stated_to, periods.end_last_day + 180), date 'infinity')
            and (
                asked_indicator() != 'between'
                or (
                    last_day_of(events.event_date, events.date_precision) > if(
                        events.mileage_km > periods.start_km + 100,
                        periods.opening_date,
                        least(coalesce(periods.opening_release, periods.opening_date), periods.opening_date + 180)
                    )
                    and not (events.is_planned and events.event_date = periods.opening_date)
                )
            )
    )

    select
        fleet_id,
        wagon,
        maker,
        model,
        build_date,
        start_date,
        event_date,
        -- The railway's mileage restarts at each planned repair, so it serves only within one period.
        -- A mileage below that at the period's start is no mileage.
        coalesce(
            case when mileage_km >= start_km then mileage_km - start_km end,
            case when is_after and end_km >= start_km then end_km - start_km end,
            case when asked_indicator() != 'overhaul' and not is_after then mileage_since_repair_km end
        ) as operating_km,
        wording,
        rounded_months(start_date, greatest(start_date, least(event_date, end_last_day))) as operating_months,
        failure_class,
        coalesce(status, 'accounted') as status,
        coalesce(status = 'accounted' and is_in_scope, false) as is_failure,
        coalesce(status = 'unclassified' and (is_in_scope or needs_overhaul is null), false) as is_open,
        -- Up to the overhaul: a body or frame failure that is unmarked, or marked and cleared by the catalogue alone.
        asked_indicator() = 'overhaul' and coalesce(
            is_of_structure and if(status = 'accounted', needs_overhaul is null, needs_overhaul and is_status_default),
            false
        ) and not is_open as is_mark_open,
        -- The row may be a planned repair that the wagon's record lacks.
        coalesce(
            (repair = 'unknown' or (repair is null and status = 'unclassified'))
            and asked_indicator() != 'overhaul'
            and coalesce(end_date > start_date + interval 4 year, true),
            false
        ) as may_be_repair,
        ends_period,
        is_dangerous,
        is_danger_blank,
        worst_class,
        is_class_given,
        is_replaceable,
        is_write_off,
        needs_overhaul,
        has_fault,
        is_status_default,
        decision_id is not null as is_decided,
        wording_id,
        load_id,
        line,
        position,
        if(is_after and not is_in_repair, 'after_repair', placed.left_out) as left_out
    from placed
    where
        not is_after
        or is_in_repair
        or (
            is_dangerous and end_release is null and event_date <= end_last_day + 30
            and coalesce(mileage_km <= end_km + 1000, true)
        );

create or replace view gamma_events as from systematised_of('gamma_periods');

create or replace view gamma_1_systematised as
select * exclude (left_out) from gamma_events
where left_out is null;
