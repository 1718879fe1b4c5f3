-- One row: the days from $first_day to $last_day that the selected wagons were in the fleet, covered or not.
select coalesce(sum(shared_days(build_date, observed_to, $first_day, $last_day)), 0) as days from observed
where left_out is null
