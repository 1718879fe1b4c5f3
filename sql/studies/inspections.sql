-- One row: the test's first and last day so far, and whether any wagon is still in it.
select min(observed_from) as start_date, max(observed_to) as last_day, bool_or(is_running) as is_running
from watched_wagons
where left_out is null
