-- Makes followed_stops: one row a set of like uncouplings in followed_runs.
-- After: fleet/forecast_keep
create temp table followed_stops as
select
    age_years, stage, phase_of(stage, start_date, back, $last_day) as phase, entered, back, wording_id,
    count(*) as uncouplings
from run_stops_of('followed_runs', $last_day, $months)
group by all
