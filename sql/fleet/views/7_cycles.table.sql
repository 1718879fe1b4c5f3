-- One row a wagon and repair cycle: from its build, or from a planned repair that was done, to the next one.
-- A repair known only by month stands in the middle of it.
with starts as (
    select
        fleet_id,
        wagon,
        event_date + ((last_day - event_date) // 2)::integer as start_date,
        false as is_first,
        repair = 'overhaul' as is_overhaul,
        depot
    from planned_repairs
    where is_done and is_refreshed(fleet_id, wagon)
    union all by name
    select
        fleet_id,
        wagon,
        build_date as start_date,
        true as is_first
    from wagons
    where build_date is not null and is_refreshed(fleet_id, wagon)
)

select
    * exclude (is_overhaul),
    lead(start_date) over along as end_date,
    coalesce(lead(is_overhaul) over along, false) as ends_in_overhaul
from starts
window along as (partition by wagon order by is_first desc, start_date)
