-- One row a depot: the days from withdrawal to release of the stops that began in the period asked and have ended.
-- The uncouplings are those of the figure "days in repair". Planned repairs take longer, and are counted apart.
with stays as (
    select spelled(stopped.fleet_id, 'depot', depot) as depot, is_planned, release_date - event_date as days
    from span_stops_of('spans') as stopped
    where
        is_covered and depot is not null and date_precision is null and release_date <= span_to
        and event_date between asked_first_day() and asked_last_day()
        and first_day >= asked_first_day()  -- Only to spare work.
)

select
    depot,
    count(*) filter (where not is_planned) as uncouplings,
    avg(days) filter (where not is_planned) as days_in_repair,
    median(days) filter (where not is_planned) as median_days,
    max(days) filter (where not is_planned) as longest_days,
    count(*) filter (where is_planned) as planned_repairs,
    avg(days) filter (where is_planned) as days_in_planned_repair
from stays
group by depot
order by uncouplings desc, planned_repairs desc, depot
