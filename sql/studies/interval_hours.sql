-- The draft, 6.1.5. One row: the hours of finding and repairing the counted failures, their restorations, and the
-- failures whose hours are not known. All the work on one stop is one restoration, however many lines tell of it.
with restored as (
    select wagon, stop_date, sum(hours) as hours from watched_restorations
    where repairs_counted_failure
    group by wagon, stop_date
    having count(hours) = count(*)
),

failed_stops as (select distinct wagon, event_date from interval_failures)

select sum(hours) as hours, count(*) as restorations, (select count(*) from failed_stops) - count(*) as untimed
from restored
