-- One row a month, and set of wagons alike in age, in the month when they were first followed (up to 60 back), and in
-- their place in the repair cycle. `opening` wagons were there on its first day. `at_risk` counts one that went to
-- repair to the month's end.
-- After: fleet/forecast_keep, fleet/forecast_keep_stops
with runs as (
    select age_years, stage, start_date, end_date, ends_in_overhaul, run_from, run_to, entered, count(*) as units
    from followed_runs
    group by all
),

monthly as (select *, unnest(range(back_of(run_to, $last_day), back_of(run_from, $last_day) + 1)) as back from runs),

both_kinds as (
    select
        age_years, stage, phase_of(stage, start_date, back, $last_day) as phase, entered, back,
        back_to(back + 1, $last_day) + 1 as month_from, back_to(back, $last_day) as month_to,
        units * shared_days(run_from, run_to, month_from, month_to) / (month_to - month_from + 1) as months,
        units * (run_from <= month_from)::integer as opening,
        units * coalesce(end_date = run_to and run_to <= month_to, false)::integer as repairs,
        repairs * ends_in_overhaul::integer as overhauls,
        months + repairs * (month_to - run_to) / (month_to - month_from + 1) as at_risk
    from monthly
    union all by name
    from followed_stops
)

select
    back, entered, age_years, stage, phase,
    coalesce(sum(columns(['months', 'opening', 'at_risk', 'repairs', 'overhauls', 'uncouplings'])), 0)::double
from both_kinds
group by all
