-- One row: the numbered days that the owner's other records reach. The register speaks only by most of its rows.
with ending as (select records_end() as records_to),

register as (
    select
        2 * count(observed_from) > count(*) as are_entries_stated,
        if(2 * count(observed_to) > count(*), max(observed_to) filter (where observed_to <= records_to), null)
            as stated_to,
        max(last_repair_date) filter (where last_repair_date <= records_to) as repaired_to,
        count(mileage_date) as wagons_read,
        quantile_disc(mileage_date, 0.5) as usual_reading,
        max(mileage_date) filter (where mileage_date <= records_to) as read_to,
        if(read_to <= usual_reading + $quarter::integer, read_to, usual_reading) as last_reading
    from stg_wagons cross join ending
),

reached as (
    select repaired_to as day, false as is_reading from register
    union all
    select max(event_date) as day, false as is_reading from stg_restorations
    where event_date <= records_end()
    union all
    select max(event_date) as day, true as is_reading from stg_wear
    where event_date <= records_end() and load_id in (select load_id from stg_loads where covers = 'journal')
    union all
    select last_reading as day, true as is_reading from register
    where 2 * wagons_read >= (select count(*) from wagons where is_asked_fleet(fleet_id))
)

select
    are_entries_stated, day_number(stated_to) as stated_to,
    array(select day_number(day) from reached where day is not null and not is_reading) as nearby,
    array(select day_number(day) from reached where day is not null and is_reading) as readings
from register
