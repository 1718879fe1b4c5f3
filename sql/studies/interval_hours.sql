-- The draft, 6.1.5. One row: the hours of finding and repairing the counted failures, their restorations,
-- and those failures.
select sum(hours) as hours, count(hours) as restorations, (select count(*) from interval_failures) as failures
from watched_restorations
where repairs_counted_failure
