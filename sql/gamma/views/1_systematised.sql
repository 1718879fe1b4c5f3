-- GOST 34632-2020, 9.2 and 9.3 (table И.2). One row a journal event inside its wagon's period, with its operating
-- time, class and status. An event on the day of a planned repair belongs to the period that the repair ends.
create or replace macro systematised_of(periods_in) as table
    with in_period as (
        select
            events.*,
            periods.maker,
            periods.model,
            periods.build_date,
            periods.start_date,
            periods.start_km,
            coalesce(events.is_planned and events.event_date = periods.end_date, false) as ends_period,
            -- 9.6: up to the overhaul, only failures that need one to mend.
            asked_indicator() != 'overhaul' or coalesce(events.needs_overhaul, false) as is_in_scope
        from test_events as events
        inner join query_table(periods_in) as periods using (fleet_id, wagon)
        where
            periods.left_out is null
            and last_day_of(events.event_date, events.date_precision)
            >= periods.opening_date + (asked_indicator() = 'between')::integer
            and events.event_date <= coalesce(periods.end_last_day, periods.stated_to, date 'infinity')
            and not (asked_indicator() = 'between' and events.is_planned and events.event_date = periods.opening_date)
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
            case when asked_indicator() != 'overhaul' then mileage_since_repair_km end
        ) as operating_km,
        wording,
        rounded_months(start_date, greatest(start_date, event_date)) as operating_months,
        failure_class,
        coalesce(status, 'accounted') as status,
        coalesce(status = 'accounted' and is_in_scope, false) as is_failure,
        coalesce(status = 'unclassified' and (is_in_scope or needs_overhaul is null), false) as is_open,
        ends_period,
        is_dangerous,
        needs_overhaul,
        has_fault,
        is_status_default,
        wording_id,
        load_id,
        line,
        position
    from in_period;

create or replace view gamma_1_systematised as from systematised_of('gamma_periods');
