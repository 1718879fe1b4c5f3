-- One row a set of wagons in the fleet on $last_day that are alike in age and in their place in the repair cycle.
-- `due_month` counts from 0 to the month of a next planned repair that the railway's date or mileage gives.
with first_known as (
    select wagon, min(span_from) as day from wagon_spans
    where is_followed and is_asked_fleet(fleet_id)
    group by wagon
),

placed as (
    select
        *,
        coalesce(repaired_on, build_date) as start_date,
        greatest(least(first_known.day, first_reported_on, last_date), observed_from) as known_from,
        stage_of(repaired_on is null, known_from - start_date) as stage
    from next_repairs left join first_known using (wagon)
    where left_out is null
)

select
    back_of(build_date, $last_day) // 12 as age_years, stage, phase_of(stage, start_date, -1, $last_day) as phase,
    if(
        next_repair_by in ('stated', 'mileage'), greatest(whole_months($last_day::date + 1, next_repair_date), 0), null
    ) as due_month,
    if(next_repair_by = 'stated', stated_kind, null) as due_kind,
    count(*)::double as wagons
from placed
group by all
