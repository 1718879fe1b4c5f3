-- One row a wagon behind a figure of the overview, with its uncouplings in the period asked;
-- the most first. They are those of the fault, or in the group by $by, that is named $name.
with uncouplings as (
    select
        stopped.* replace (spelled(cycles.fleet_id, 'depot', stopped.depot) as depot),
        spelled(cycles.fleet_id, 'depot', cycles.depot) as repair_depot
    from uncouplings_by($by) as stopped inner join cycles using (fleet_id, wagon)
    where event_date >= start_date and coalesce(event_date < end_date, true)
)

select wagon, count(*) as uncouplings, max(event_date) as last_uncoupling, maker, model, build_date
from uncouplings
where
    case $by
        when 'fault' then coalesce(code, name_ru, '')
        when 'depot' then depot
        else group_of($by, maker, model, build_date, repair_depot)
    end = $name
group by all
order by uncouplings desc, last_uncoupling desc, wagon
