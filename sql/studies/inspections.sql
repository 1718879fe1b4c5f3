-- One row: the test's first and last day so far, whether any wagon is still in it, and the day on which it first had
-- the $least wagons of a control group.
select
    min(observed_from) as start_date, max(observed_to) as last_day, bool_or(is_running) as is_running,
    min(observed_from, $least)[-1] as group_date
from watched_wagons
where left_out is null
