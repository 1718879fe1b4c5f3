-- One row a standing journal file and day on which it has a record. One that is dated by month lasts to `last_day`.
select distinct fleet_id, load_id, event_date as first_day, last_day_of(event_date, date_precision) as last_day
from file_rows
