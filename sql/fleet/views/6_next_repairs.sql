-- One row a fleet: its usual intervals, by the records up to the as-of date.
create or replace view usual_intervals as
select * from fleet_intervals
where asked_as_of() is null and is_asked_fleet(fleet_id)
union all
select * from intervals_as_of
where asked_as_of() is not null;

-- One row a selected wagon: its last planned repair, and its next. That comes at the date that the railway states or
-- when its mileage runs out, whichever is first; else after the usual interval, unless that is long past.
create or replace view next_repairs as
with latest as (
    select fleet_id, wagon, max(event_date) as last_repair_by_then from diagnoses
    where is_repair and event_date <= asked_as_of()
    group by fleet_id, wagon
),

dated as (
    select
        in_fleet.*,
        if(asked_as_of() is null, last_planned_date, last_repair_by_then) as repaired_on,
        coalesce(repaired_on + later_days, build_date + first_days) as usual_date,
        next_repair['date'] as stated_date,
        next_repair['kind'] as stated_kind,
        coalesce(km_a_day, usual_km_a_day) as daily_run_km,
        case
            when mileage['left_km'] <= 0 then 0
            when mileage['left_km'] > 0 and daily_run_km is not null
                then least(mileage['left_km'] / greatest(daily_run_km, 1), farthest_repair_days())::integer
        end + mileage['date'] as run_out_date
    from in_fleet
    inner join usual_intervals using (fleet_id)
    left join latest using (fleet_id, wagon)
    left join wagon_states using (fleet_id, wagon)
)

select
    *,
    least(run_out_date, coalesce(stated_date, if(usual_date >= last_date - grace_days(), usual_date, null)))
        as next_repair_date,
    case next_repair_date
        when stated_date then 'stated'
        when run_out_date then 'mileage'
        when usual_date then 'usual'
    end as next_repair_by
from dated;
