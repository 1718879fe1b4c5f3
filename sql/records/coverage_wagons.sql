-- One row a wagon that journals could cover, with the numbered days that methods/records/checks.py describes.
with listed as not materialized (
    select * from stops
    where (is_journaled or is_planned) and is_asked_fleet(fleet_id) and first_day <= records_end()
),

latest as (select max(event_date) as latest_date from listed),

stopped as (
    select
        wagon, min(event_date) as first_stop, max(event_date) as last_stop,
        bool_or(next_date is null and is_in_repair(progress)) as is_in_repair,
        bit_or(year_bit(latest_date - $quarter::integer - event_date)) as years
    from listed cross join latest
    group by wagon
),

repaired as (
    select wagon, min(event_date) as first_repair, max(event_date, 2) as last_two from planned_repairs
    where not is_registered and is_asked_fleet(fleet_id) and event_date <= records_end()
    group by wagon
),

dated as (
    select
        wagon, is_in_repair, years, first_load_id, build_date as built_date,
        greatest(build_date, observed_from) as entry_date,
        least(observed_to, written_off_on) as exit_date, greatest(complete_to, parked_on) as answered_to_date,
        first_stop as first_stop_date, last_stop as last_stop_date, first_repair as first_repair_date,
        last_two[1] as last_repair_date, last_two[2] as previous_repair_date
    from wagons
    left join stopped using (wagon)
    left join repaired using (wagon)
    left join answered_wagons using (fleet_id, wagon)
    where is_journaled and is_asked_fleet(fleet_id)
)

select
    wagon, coalesce(is_in_repair, false) as is_in_repair, coalesce(years, 0) as years, first_load_id,
    day_number(columns('(.*)_date'))::double as "\1"  -- noqa: RF05
from dated
