-- One row a mileage since build that is impossible, or that another reading of its wagon contradicts.
-- Only to spare time: where each reading follows from the one before it, or from the build, they need no judging.
with chain as (
    select wagon, read_on, mileage_km from build_readings
    union all
    select wagon, built_from as read_on, 0 as mileage_km from wagons
    where built_from is not null and is_refreshed(fleet_id, wagon)
),

uneven as (
    select wagon from chain
    window along as (partition by hash(wagon) order by read_on)
    qualify
        mileage_km - lag(mileage_km) over along
        not between 0 and most_km_a_day() * (read_on - lag(read_on) over along)
),

builds as (select fleet_id, wagon, built_from as counted_from from wagons semi join uneven using (wagon)),

doubted as (select * from build_readings inner join builds using (fleet_id, wagon))

select
    fleet_id, wagon, load_id, line, read_on, has_fallen,
    if(is_possible and (has_fallen or will_fall), 'mileage_falls', 'mileage_implausible') as cause
from judged_readings('doubted')
where not is_sound
