-- One row a wagon and day on which it went to a planned repair, or was uncoupled for an unplanned one; with the stops
-- before and after it. `repair_weight` is 1 for a planned repair of no stated kind, 2 a depot repair, 3 an overhaul.
with days as (
    select
        fleet_id,
        wagon,
        event_date,
        max(case repair when 'planned' then 1 when 'depot' then 2 when 'overhaul' then 3 else 0 end)::tinyint
            as repair_weight,
        max(mileage_km)::integer as mileage_km,
        max(mileage_since_repair_km)::integer as since_km,
        max(release_date) as release_date,
        arg_min(wording_id, position) as wording_id,
        min(depot) as depot
    from events
    where is_planned or has_fault or repair = 'unplanned'
    group by fleet_id, wagon, event_date
)

select
    *,
    repair_weight > 0 as is_planned,
    lag(event_date) over along as last_date,
    lag(repair_weight > 0) over along as was_planned,
    lag(mileage_km) over along as last_km,
    lag(if(repair_weight > 0, 0, since_km)) over along as last_since_km,
    lead(event_date) over along as next_date,
    lead(repair_weight > 0) over along as is_next_planned
from days
window along as (partition by fleet_id, wagon order by event_date)
