-- One row a wagon and day of deep diagnostics: a planned repair that was done, or diagnostics recorded by themselves.
-- What is found from `event_date` to `last_day` was found by them. They clear the wagon unless they found it unfit.
with days as (
    select
        fleet_id,
        wagon,
        event_date,
        greatest(last_day, release_date) as last_day,
        true as is_repair,
        true as is_sound
    from planned_repairs
    where is_done and is_refreshed(fleet_id, wagon)
    union all
    select
        fleet_id,
        wagon,
        inspected_on as event_date,
        inspected_on as last_day,
        false as is_repair,
        coalesce(is_sound, true) as is_sound
    from stg_diagnostics inner join wagons using (fleet_id, wagon)
    where inspected_on >= build_date
)

select
    fleet_id,
    wagon,
    event_date,
    max(days.last_day) as last_day,
    bool_or(days.is_repair) as is_repair,
    bool_or(days.is_sound) as is_sound,
    lag(event_date) over along as previous_date,
    max(if(bool_or(days.is_repair), event_date, null)) over (
        along rows between unbounded preceding and 1 preceding
    ) as previous_repair_date
from days
group by fleet_id, wagon, event_date
window along as (partition by wagon order by event_date)
