-- GOST 34632-2020, 9.2 and 9.3 (table И.2). One row a journal event inside its wagon's period, with its operating
-- time, class and status. A fault found during a planned repair belongs to the period that the repair ends.
-- Rows with `left_out` are not ranked, and are kept for the verdict: their wagon is left out, or they are dangerous and
-- come so soon `after_repair` that they may have been found in it.
create or replace view gamma_events as
with after_opening as (
    select
        events.*,
        periods.* exclude (fleet_id, wagon, load_id, line, position),
        coalesce(event_date - end_last_day, 0) as days_after_end
    from test_events as events inner join gamma_periods as periods using (fleet_id, wagon)
    where
        event_date <= least(observed_to, end_last_day + latest_release_days())
        and (asked_indicator() != 'between' or (
            not (is_planned and event_date = opening_date)
            and last_day_of(event_date, date_precision) > if(
                mileage_km > start_km + same_place_km(),
                opening_date,
                least(coalesce(opening_release, opening_date), opening_date + latest_release_days())
            )
        ))
),

placed as (
    select
        *,
        case
            when days_after_end <= 0 then 'before_repair'
            when has_fault and event_date <= end_release then 'in_repair'
            when end_release is not null or days_after_end > usual_repair_days() then 'next_period'
            when has_fault and abs(mileage_km - end_km) <= same_place_km() then 'in_repair'
            when is_dangerous and coalesce(mileage_km <= end_km + same_reading_km(), true) then 'after_repair'
            else 'next_period'
        end as place
    from after_opening
)

select
    fleet_id, wagon, maker, model, build_date, start_date, event_date, wording, failure_class,
    coalesce(placed.status, 'accounted') as status,
    rounded_months(start_date, greatest(start_date, least(event_date, end_last_day))) as operating_months,
    case
        when mileage_km >= start_km then mileage_km - start_km
        when place != 'before_repair' then if(end_km >= start_km, end_km - start_km, null)
        -- The railway's mileage restarts at each planned repair, so it serves only within one cycle.
        when asked_indicator() != 'overhaul' then mileage_since_repair_km
    end as operating_km,
    operating_km is not null and place = 'before_repair' and not coalesce(mileage_km >= start_km, false)
        as is_counted_since_repair,
    -- 9.6: up to the overhaul, only failures that need one to mend.
    coalesce(placed.status = 'accounted' and (asked_indicator() != 'overhaul' or needs_overhaul), false) as is_failure,
    coalesce(placed.status = 'unclassified' and (asked_indicator() != 'overhaul' or needs_overhaul is not false), false)
        as is_unclassified,
    coalesce(is_planned and event_date = end_date, false) as ends_period,
    if(place = 'after_repair', place, placed.left_out) as left_out,
    -- For the verdict's doubts.
    is_dangerous, is_danger_blank, worst_class, is_surely_grave, is_class_given, is_status_default, needs_overhaul,
    has_fault, is_write_off, decision_id is not null as is_decided, end_date, wording_id, load_id, line, position
from placed
where place != 'next_period';

create or replace view gamma_1_systematised as
select * exclude (left_out) from gamma_events
where left_out is null;
