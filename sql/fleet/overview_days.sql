-- One row a month: the wagons' covered, listed and followed days.
with shared as (
    select *, units * shared_days(span_from, span_to, first_day, last_day) as days
    from cohorts inner join period_months on span_from <= last_day and span_to >= first_day
)

select
    months_ago,
    coalesce(sum(days) filter (where is_covered), 0)::double as days,
    coalesce(sum(days) filter (where is_listed), 0)::double as listed_days,
    coalesce(sum(days) filter (where is_followed), 0)::double as followed_days
from shared
group by all
