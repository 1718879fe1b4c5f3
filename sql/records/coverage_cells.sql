-- One row a build year and period of $months months from $first_day to $last_day: its wagons' days, and those covered.
with periods as (
    select start::date as first_day, months_after(start, $months) - 1 as last_day
    from generate_series($first_day::date, $last_day::date, to_months($months::integer)) as starts (start)
),

lived as (
    select build_date, build_date as span_from, observed_to as span_to, false as is_covered, count(*) as units
    from observed
    where left_out is null
    group by all
    union all
    select build_date, span_from, span_to, is_covered, units from cohorts
    where is_covered
)

select
    year(build_date) as build_year,
    first_day,
    sum(units * shared_days(span_from, span_to, first_day, last_day)) filter (where not is_covered)::double as days,
    sum(units * shared_days(span_from, span_to, first_day, last_day)) filter (where is_covered)::double as covered_days
from lived inner join periods on span_from <= last_day and span_to >= first_day
group by all
