-- One row: the day on which the test began, and whether any wagon is still in it.
-- After: studies/watch_period
select min(observed_from) as start_date, bool_or(is_running) as is_running from watched_wagons
where left_out is null
