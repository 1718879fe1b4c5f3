-- One row a part and half year of the repair cycle: its uncouplings in the last five years.
-- After: fleet/forecast_keep
select
    coalesce(part, 'unknown') as part, stage, phase_of(stage, start_date, back, $last_day) // 6 as half_year,
    count(*)::double as uncouplings
from run_stops_of('followed_runs', $last_day) inner join wording_classes using (wording_id)
where back < 60
group by all
