-- One row a month, and set of wagons alike in age, in the month when they were first followed (up to 60 ago), and in
-- their place in the repair cycle. `opening` wagons were there on its first day. `at_risk` counts one that went to
-- repair to the month's end.
with alike as (
    select
        built_ago // 12 as age_years, least(months_ago_of(span_from), 60) as entered, stage, started_ago,
        run_from, run_to, coalesce(end_date = run_to, false) as ends_in_repair, ends_in_overhaul, count(*) as units
    from runs
    where is_followed
    group by all
),

time_and_uncouplings as (
    select
        age_years, entered, stage, started_ago, months_ago,
        units * days / (month_to - month_from + 1) as months,
        units * (run_from <= month_from)::integer as opening,
        units * (ends_in_repair and run_to <= month_to)::integer as repairs,
        repairs * ends_in_overhaul::integer as overhauls,
        months + repairs * (month_to - run_to) / (month_to - month_from + 1) as at_risk
    from by_month('alike')
    union all by name
    select
        built_ago // 12 as age_years, least(months_ago_of(span_from), 60) as entered, stage, started_ago, months_ago,
        1 as uncouplings
    from run_uncouplings
    where is_followed
)

select
    months_ago, entered, age_years, stage, phase_of(stage, started_ago, months_ago) as phase,
    coalesce(sum(columns(['months', 'opening', 'at_risk', 'repairs', 'overhauls', 'uncouplings'])), 0)::double
from time_and_uncouplings
group by all
