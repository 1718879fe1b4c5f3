-- One row a wagon and planned repair. A journal row soon after the one before records the same repair again.
-- A register's last repair is added where the journal lacks it; one soon after the journal's is the same, dated by its
-- end. So is an earlier register's, if the date that replaced it is too much later to be a correction.
-- A repair for which the wagon was withdrawn, and that has not begun, is not `is_done`; but in a journal, one
-- that the wagon has stopped again after only lacks its dates.
with days as (
    select
        fleet_id,
        wagon,
        first_day as event_date,
        last_day_of(first_day, date_precision) as last_day,
        coalesce(progress != 'waiting', true) or (is_journaled and next_date is not null) as is_done,
        repair_weight as weight,
        mileage_km,
        depot,
        release_date
    from stops
    where is_planned and progress is distinct from 'cancelled' and is_refreshed(fleet_id, wagon)
),

with_next as (
    select
        *,
        lag(event_date) over along as previous_date,
        if(lead(event_date) over along - event_date <= usual_repair_days(), lead(days) over along, null) as again
    from days
    window along as (partition by wagon order by event_date)
),

earlier_registers as (
    select fleet_id, wagon, last_repair_date from renumbered('wagons_rows')
    where state = 'merged'
),

registered as (
    select fleet_id, wagon, last_repair_date as event_date from stg_wagons  -- noqa: AM07
    where last_repair_date > build_date
    union distinct
    select fleet_id, wagon, earlier.last_repair_date as event_date
    from stg_wagons as register inner join earlier_registers as earlier using (fleet_id, wagon)
    where
        earlier.last_repair_date > register.build_date
        and earlier.last_repair_date < register.last_repair_date - largest_correction_days()
)

select  -- noqa: AM07
    fleet_id,
    wagon,
    event_date,
    last_day,
    is_done or coalesce(again['is_done'], false) as is_done,
    list_extract(['planned', 'depot', 'overhaul'], greatest(weight, again['weight'])) as repair,
    coalesce(mileage_km, again['mileage_km']) as mileage_km,
    coalesce(depot, again['depot']) as depot,
    greatest(release_date, again['release_date']) as release_date,
    false as is_registered
from with_next
where coalesce(event_date - previous_date > usual_repair_days(), true)
union all by name
select registered.*, event_date as last_day, true as is_done, 'planned' as repair, true as is_registered
from registered
where not exists (
    select 1 from days
    where
        days.fleet_id = registered.fleet_id
        and days.wagon = registered.wagon
        and days.is_done
        and days.event_date >= registered.event_date - longest_planned_stop_days()
)
