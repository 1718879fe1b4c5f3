-- One row a fleet: its usual intervals over all its records, and its wagons' median daily run.
with paces as (
    select
        fleet_id,
        median(km_a_day) as km_a_day
    from wagons
    where is_asked_fleet(fleet_id)
    group by fleet_id
)

select * from intervals_as_of inner join paces using (fleet_id)
