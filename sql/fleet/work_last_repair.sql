-- One row: the day of the fleet's latest planned repair by $as_of, and how many there were in the month up to it.
with repairs as (
    select planned_repairs.last_day, max(planned_repairs.last_day) over () as latest from planned_repairs
    where is_asked_fleet(fleet_id) and event_date <= $as_of
)

select max(latest) as last_day, count(*) filter (where latest - repairs.last_day <= month_days()) as recent from repairs
