-- One row a wagon and day of a planned repair. The register's last repair is added where the journal lacks it; within
-- 90 days it is the journal's own repair, dated by its end.
create or replace view planned_repairs as
with recorded as (
    select
        fleet_id,
        wagon,
        event_date,
        case
            when bool_or(repair = 'overhaul') then 'overhaul'
            when bool_or(repair = 'depot') then 'depot'
            else 'planned'
        end as repair,
        max(mileage_km) as mileage_km
    from events
    where is_planned
    group by fleet_id, wagon, event_date
)

select * from recorded
union all
select
    register.fleet_id,
    register.wagon,
    register.last_repair_date as event_date,
    'planned' as repair,
    null as mileage_km
from stg_wagons as register
where
    register.last_repair_date > register.build_date
    and not exists (
        select 1 from recorded
        where
            recorded.fleet_id = register.fleet_id
            and recorded.wagon = register.wagon
            and recorded.event_date >= register.last_repair_date - 90
    );
