-- One row a part and half year of the repair cycle: its uncouplings in the last five years.
select
    coalesce(part, 'unknown') as part, stage, phase_of(stage, started_ago, months_ago) // 6 as half_year,
    count(*)::double as uncouplings
from run_uncouplings inner join wording_classes using (wording_id)
where is_followed and months_ago < 60
group by all
