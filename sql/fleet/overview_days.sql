-- One row a month: the wagons' covered, listed and followed days.
-- After: fleet/overview_keep
with shared as (
    select *, units * shared_days(span_from, span_to, first_day, last_day) as days
    from selected_cohorts inner join months_back($last_day, $months) on span_from <= last_day and span_to >= first_day
)

select
    back,
    coalesce(sum(days) filter (where is_covered), 0)::double as days,
    coalesce(sum(days) filter (where is_listed), 0)::double as listed_days,
    coalesce(sum(days) filter (where is_followed), 0)::double as followed_days
from shared
group by all
