-- One row a day of $days and selected wagon with a fresh reading by then: its thinnest flange and rim, each wheel
-- averaged over its last few readings since the wheels were repaired. A wheel is named by its place, from 1 to 8.
-- With $one_in above 1, only one wagon in so many is looked at.
with days as (select unnest($days::date[]) as day),

readings as materialized (
    select * from wheel_readings
    where
        event_date between list_min($days::date[]) - fresh_reading_days() and list_max($days::date[])
        and hash(wagon) % $one_in::ubigint = 0
),

repaired as (
    select day, wagon, max(last_day) as repaired_to from wheel_repairs
    inner join days on event_date <= day and last_day >= day - fresh_reading_days()
    -- Only to spare work.
    where event_date > list_min($days::date[]) - usual_cycle_days() and hash(wagon) % $one_in::ubigint = 0
    group by day, wagon
),

latest as (
    select
        day, wagon, min(event_date) as fresh_from, list_min(max(event_date, averaged_readings())) as first_read_on
    from readings
    inner join days on event_date between day - fresh_reading_days() and day
    left join repaired using (day, wagon)
    where coalesce(event_date > repaired_to, true)
    group by day, wagon
),

averaged as (
    select
        day, latest.wagon, max(event_date) as read_on, arg_max(load_id, event_date) as load_id,
        arg_max(line, event_date) as line,
        -- A wheel that the last few passes missed keeps its latest size.
        coalesce(
            avg(if(event_date >= first_read_on, columns('^(flange|rim)_'), null)),
            arg_max(columns('^(flange|rim)_'), event_date)
        )
    from readings inner join latest on readings.wagon = latest.wagon and event_date between fresh_from and day
    group by all
),

selected as (select wagon, is_gone from in_fleet),

listed as (
    select
        day, wagon, read_on, load_id, line, list_value(*columns('^flange_')) as flanges,
        list_value(*columns('^rim_')) as rims
    from averaged
)

select
    day, wagon, read_on, load_id, file, line, is_gone,
    list_min(flanges) as flange_mm, if(flange_mm is null, null, list_position(flanges, flange_mm)) as wheel,
    list_min(rims) as rim_mm, if(rim_mm is null, null, list_position(rims, rim_mm)) as rim_wheel
from located('listed')
inner join selected using (wagon)
where coalesce(flange_mm, rim_mm) is not null
