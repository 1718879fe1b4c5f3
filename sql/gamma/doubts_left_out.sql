-- One row a wagon that is not ranked, and could change the verdict. One that an error in its dates keeps out could
-- stand anywhere. Any other counts by its first fault.
with first_faults as (
    select wagon, min(coalesce(operating_months, 0)) as fault_months, min(coalesce(operating_km, 0)) as fault_km
    from gamma_events
    where (is_failure or is_unclassified) and left_out is distinct from 'after_repair'
    group by wagon
)

select
    coalesce(left_out, 'no_mileage') as cause, wagon, load_id, line,
    cause in ('no_build_date', 'event_before_build') as may_end,
    fault_months is not null as may_fail,
    if(may_end, null, fault_months) as months,
    if(may_end, null, nullif(fault_km, 0)) as km
from gamma_wagons left join first_faults using (wagon)
where
    coalesce(left_out != 'not_observed', required_km() is not null and least_km is null and not is_single_criterion)
    and (may_end or fault_months < required_months() or fault_km < required_km())
