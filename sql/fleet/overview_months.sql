-- One row for each of the $months months that end on $last_day: the days in repair, and the stays that they rest on.
-- A stay of unknown length counts in the month in which it was last known.
with months as (from months_back($last_day, $months)),

alike as (
    select idle_from, idle_to, is_known, is_going_on, count(*) as units from stays
    where
        idle_to >= months_after($last_day::date + 1, -$months)
        -- Only to spare work: no stay goes on past the next stop.
        and coalesce(next_date >= months_after($last_day::date + 1, -$months), true)
    group by all
),

shared as (
    select
        *,
        if(is_known, idle_from, idle_to) between first_day and last_day as is_here,
        units * (least(idle_to, last_day + 1) - greatest(idle_from, first_day)) as days
    from months left join alike on idle_from <= last_day and idle_to >= first_day
)

select
    back, first_day, last_day,
    sum(units) filter (where is_here)::double as stops,
    sum(units) filter (where is_here and is_known)::double as accounted_stops,
    sum(days) filter (where units is not null)::double as idle_days,
    sum(days) filter (where is_going_on)::double as standing_days
from shared
group by all
order by back
