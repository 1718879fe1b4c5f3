-- One row a wagon and planned repair. Journal rows within 30 days of the one before record the same repair again.
-- A register's last repair is added where the journal lacks it: within 90 days it is the journal's own, dated by its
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
    from refreshed('stops')
    where is_planned and progress is distinct from 'cancelled' and is_asked_fleet(fleet_id)
),

recorded as (
    select
        fleet_id,
        wagon,
        event_date,
        last_day,
        is_done or coalesce(lead(event_date) over along - event_date <= 30 and lead(is_done) over along, false)
            as is_done,
        greatest(weight, if(lead(event_date) over along - event_date <= 30, lead(weight) over along, 1)) as weight,
        mileage_km,
        coalesce(depot, if(lead(event_date) over along - event_date <= 30, lead(depot) over along, null)) as depot,
        greatest(release_date, if(lead(event_date) over along - event_date <= 30, lead(release_date) over along, null))
            as release_date
    from days
    window along as (partition by fleet_id, wagon order by event_date)
    qualify coalesce(event_date - lag(event_date) over along > 30, true)
),

registered as (
    select distinct
        register.fleet_id,
        register.wagon,
        versions.last_repair_date as event_date
    from stg_wagons as register
    inner join wagons_rows as versions on register.position = versions.position
    where
        versions.last_repair_date > register.build_date
        and (
            versions.superseded_by is null
            or (
                versions.superseded_by != versions.load_id
                and versions.last_repair_date < register.last_repair_date - 180
            )
        )
)

select
    fleet_id,
    wagon,
    event_date,
    last_day,
    is_done,
    list_extract(['planned', 'depot', 'overhaul'], weight) as repair,
    mileage_km,
    depot,
    release_date,
    false as is_registered
from recorded
union all
select
    registered.*,
    registered.event_date as last_day,
    true as is_done,
    'planned' as repair,
    null as mileage_km,
    null as depot,
    null as release_date,
    true as is_registered
from registered
where not exists (
    select 1 from days
    where
        days.fleet_id = registered.fleet_id
        and days.wagon = registered.wagon
        and days.is_done
        and days.event_date >= registered.event_date - 90
)
