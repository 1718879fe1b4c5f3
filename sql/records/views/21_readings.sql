-- One row a reading of a wagon's mileage since build, in the journal, the register or a measurement of wear. A row that
-- lost to a twin in its own file is a reading too.
create or replace view build_readings as
with recorded as (
    select
        fleet_id, wagon, load_id, line, event_date as read_on, mileage_km,
        last_day_of(event_date, date_precision) - event_date as spare_days
    from renumbered('journal_rows')
    where mileage_km is not null and state in ('current', 'twin')
    union all
    select fleet_id, wagon, load_id, line, event_date as read_on, mileage_km, 0 as spare_days from stg_wear
    where mileage_km is not null
    union all
    select fleet_id, wagon, load_id, line, mileage_date as read_on, mileage_km, 0 as spare_days from wagons
    where mileage_date is not null and mileage_km > 0
)

select * from recorded
where is_refreshed(fleet_id, wagon);
