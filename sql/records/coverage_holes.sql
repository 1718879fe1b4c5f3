-- One row a hole in the journal. A stated start of observation vouches for them all.
select lag(run_to) over (order by run_from) + 1 as first_day, run_from - 1 as last_day from journal_runs
where is_asked_fleet(fleet_id) and asked_observed_from() is null
qualify first_day is not null
order by first_day
