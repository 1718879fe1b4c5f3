-- One row a month of the period asked: the days in repair, and the stays that they rest on.
-- A stay of unknown length counts in the month in which it was last known.
with alike as (
    select idle_from, idle_to, is_known, is_going_on, count(*) as units from stays
    where
        idle_to >= asked_first_day()
        -- Only to spare work: no stay goes on past the next stop.
        and coalesce(next_date >= asked_first_day(), true)
    group by all
),

shared as (
    select
        *,
        if(is_known, idle_from, idle_to) between first_day and last_day as is_here,
        units * (least(idle_to, last_day + 1) - greatest(idle_from, first_day)) as days
    from period_months left join alike on idle_from <= last_day and idle_to >= first_day
)

select
    months_ago, first_day, last_day,
    sum(units) filter (where is_here)::double as stops,
    sum(units) filter (where is_here and is_known)::double as accounted_stops,
    sum(days) filter (where units is not null)::double as idle_days,
    sum(days) filter (where is_going_on)::double as standing_days
from shared
group by all
order by months_ago
