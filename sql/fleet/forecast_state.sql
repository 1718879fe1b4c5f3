-- One row a set of wagons in the fleet on the last day that are alike in age and in their place in the repair cycle.
-- `due_month` counts from 0 to the month of a next planned repair that the railway's date or a known mileage gives.
-- `retirement_month` does so to the end of its service life, if that is near enough for any forecast to reach.
-- A wagon's place is unknown if its repair fell due after its records ended, and they ended over a quarter ago.
with known as (
    select wagon, min(span_from) filter (where is_followed) as first_day, max(span_to) as last_day from wagon_spans
    where is_asked_fleet(fleet_id)
    group by wagon
),

placed as (
    select
        *,
        -- A wagon with km to spare may go well past the usual interval. Near it, the fleet's history knows better.
        next_repair_by in ('stated', 'mileage') or next_repair_date > usual_date + grace_days() as is_dated,
        coalesce(repaired_on, build_date) as start_date,
        greatest(least(known.first_day, first_reported_on, last_date), observed_from) as known_from,
        if(
            last_date - known.last_day > grace_days() and usual_date between known.last_day and last_date,
            'unknown',
            stage_of(repaired_on is null, known_from - start_date)
        ) as stage
    from next_repairs left join known using (wagon)
    where left_out is null
)

select
    months_ago_of(build_date) // 12 as age_years, stage, phase_of(stage, months_ago_of(start_date), -1) as phase,
    if(is_dated, months_ahead_of(next_repair_date), null) as due_month,
    if(retirement_date < asked_last_day() + to_years(3), months_ahead_of(retirement_date), null) as retirement_month,
    is_last_cycle as has_no_repair,
    if(next_repair_by = 'stated', stated_kind, null) as due_kind,
    count(*)::double as wagons
from placed
group by all
