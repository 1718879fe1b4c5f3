-- One row a reading of the wheels of the wagon $wagon up to $as_of, by date.
with own as (select * from wheel_readings where wagon = $wagon and event_date <= $as_of)

select event_date as read_on, columns('^(flange|rim)_'), mileage_since_repair_km, file, line from located('own')
order by read_on
