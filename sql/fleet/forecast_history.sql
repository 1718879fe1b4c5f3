-- One row a month, and set of wagons alike in age, in the month when they were first followed (up to 60 back), and in
-- their place in the repair cycle. `opening` wagons were there on its first day. `at_risk` counts one that went to
-- repair to the month's end.
-- After: fleet/forecast_keep
with runs as (
    select
        age_years, stage, start_date, end_date, ends_in_overhaul, run_from, run_to,
        least(back_of(span_from, $last_day), 60) as entered, count(*) as units
    from followed_runs
    group by all
),

both_kinds as (
    select
        age_years, stage, start_date, entered, back, units * days / (month_to - month_from + 1) as months,
        units * (run_from <= month_from)::integer as opening,
        units * coalesce(end_date = run_to and run_to <= month_to, false)::integer as repairs,
        repairs * ends_in_overhaul::integer as overhauls,
        months + repairs * (month_to - run_to) / (month_to - month_from + 1) as at_risk
    from run_months_of('runs', $last_day)
    union all by name
    select age_years, stage, start_date, least(back_of(span_from, $last_day), 60) as entered, back, 1 as uncouplings
    from run_stops_of('followed_runs', $last_day)
)

select
    back, entered, age_years, stage, phase_of(stage, start_date, back, $last_day) as phase,
    coalesce(sum(columns(['months', 'opening', 'at_risk', 'repairs', 'overhauls', 'uncouplings'])), 0)::double
from both_kinds
group by all
