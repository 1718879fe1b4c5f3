-- One row a part and half year of the repair cycle: its uncouplings in the last five years.
-- After: fleet/forecast_keep, fleet/forecast_keep_stops
select coalesce(part, 'unknown') as part, stage, phase // 6 as half_year, sum(uncouplings)::double as uncouplings
from followed_stops inner join wording_classes using (wording_id)
where back < 60
group by all
