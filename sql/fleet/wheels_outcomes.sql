-- One row a day of $days and selected wagon whose stops are known for the $months months after it: whether it was
-- uncoupled for a thin flange in them. $one_in is as in wheels.sql.
with days as (select unnest($days::date[]) as day, months_after(day + 1, $months) - 1 as last_day),

followed as (
    select day, wagon, days.last_day from spans inner join days on span_from <= day + 1 and span_to >= days.last_day
    where is_followed and hash(wagon) % $one_in::ubigint = 0
),

thin as (
    select distinct day, wagon from wheel_repairs inner join days on event_date between day + 1 and days.last_day
    where is_thin_flange and event_date > list_min($days::date[])
)

select day, wagon, thin.wagon is not null as is_uncoupled from followed left join thin using (day, wagon)
