-- Which readings of a wagon's mileage can be believed. The verdict, the work list and a load's warnings all ask here.

-- The most that two readings of a wagon's mileage can differ by, so many days apart.
create or replace macro most_km_in(days) as most_km_a_day() * days + margin_km();

-- Whether a count of km can have been run in so many days. Where the days are unknown, it can.
create or replace macro can_run(km, days) as coalesce(km <= most_km_in(days), true);

-- A mean daily run, where the time is long enough to show one and the result is possible.
create or replace macro daily_km(km, days) as
if(days >= least_run_days() and km between 1 and most_km_a_day() * days, km / days, null);

-- Each wagon's readings, judged. `mileage_km` was 0 on the day `counted_from`, and was read on `read_on` or up to
-- `spare_days` later. A reading that is too great for the days run is not `is_possible`, and says nothing against the
-- others. Two others contradict each other if the later one is less, or is further on than a wagon can run. Then
-- neither `is_sound`, however many agree with one of them: two slips of the pen can agree too.
create or replace macro judged_readings(relation) as table
    with weighed as (
        select
            *,
            can_run(mileage_km, read_on - counted_from + spare_days) as is_possible,
            -- What the wagon could have run since some fixed day, and has not. Like the mileage, this can only grow.
            most_km_a_day() * (read_on - day_zero()) - mileage_km as unrun_km,
            most_km_a_day() * spare_days as spare_km
        from query_table(relation)
    )

    select
        * exclude (unrun_km, spare_km),
        max(mileage_km) over earlier - same_reading_km() > mileage_km as has_fallen,
        min(mileage_km) over later + same_reading_km() < mileage_km as will_fall,
        is_possible and not has_fallen and not will_fall
        and max(unrun_km) over earlier - margin_km() <= unrun_km + spare_km
        and min(unrun_km + spare_km) over later + margin_km() >= unrun_km
        and max(mileage_km) over that_day - min(mileage_km) over that_day
        <= if(max(spare_days) over that_day = 0, same_reading_km(), most_km_in(max(spare_days) over that_day))
            as is_sound
    from weighed
    window
        earlier as (partition by fleet_id, wagon, is_possible order by read_on, mileage_km),
        later as (partition by fleet_id, wagon, is_possible order by read_on desc, mileage_km desc),
        that_day as (partition by fleet_id, wagon, is_possible, read_on);
