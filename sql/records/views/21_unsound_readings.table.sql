-- One row a mileage since build that is impossible, or that another reading of its wagon contradicts.
-- Only to spare time: where each reading follows from the one before it, all of them agree and need no judging.
with uneven as (
    select wagon from build_readings
    window along as (partition by hash(wagon) order by read_on)
    qualify
        not can_run(mileage_km, read_on - counted_from)
        or mileage_km - lag(mileage_km) over along
        not between 0 and most_km_a_day() * (read_on - lag(read_on) over along)
),

doubted as (select * from build_readings semi join uneven using (wagon))

select
    fleet_id, wagon, load_id, line, read_on, has_fallen,
    if(is_possible and (has_fallen or will_fall), 'mileage_falls', 'mileage_implausible') as cause
from judged_readings('doubted')
where not is_sound
