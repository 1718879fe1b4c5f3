-- One row: the numbered days that the owner's other records reach. The register speaks only by most of its rows.
with register as (
    select
        2 * count(observed_from) > count(*) as are_entries_stated,
        if(2 * count(observed_to) > count(*), max(observed_to), null) as stated_to,
        max(last_repair_date) as repaired_to,
        count(mileage_date) as wagons_read,
        quantile_disc(mileage_date, 0.5) as usual_reading,
        if(max(mileage_date) <= usual_reading + $quarter::integer, max(mileage_date), usual_reading) as last_reading
    from stg_wagons
),

reached as (
    select repaired_to as day, false as is_reading from register
    union all
    select max(event_date) as day, false as is_reading from stg_restorations
    union all
    select max(event_date) as day, true as is_reading from stg_wear
    where load_id in (select load_id from stg_loads where covers = 'journal')
    union all
    select last_reading as day, true as is_reading from register
    where 2 * wagons_read >= (select count(*) from wagons where is_asked_fleet(fleet_id))
)

select
    are_entries_stated, day_number(stated_to) as stated_to,
    array(select day_number(day) from reached where day is not null and not is_reading) as nearby,
    array(select day_number(day) from reached where day is not null and is_reading) as readings
from register
