-- Makes followed_runs, for the forecast's queries: one row a followed stretch of a wagon within one repair cycle, in
-- the $months months that end on $last_day.
create temp table followed_runs as
with followed as (select * from spans where is_followed)

select
    fleet_id, wagon, span_from, start_date, end_date, ends_in_overhaul, stage, run_from, run_to,
    back_of(build_date, $last_day) // 12 as age_years, least(back_of(span_from, $last_day), 60) as entered
from runs_of('followed', $last_day, $months)
