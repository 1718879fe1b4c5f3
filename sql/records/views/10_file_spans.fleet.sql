-- One row a standing journal file: the days of its first and its last record.
select fleet_id, load_id, min(event_date) as first_date, max(last_day_of(event_date, date_precision)) as last_date
from file_rows
group by fleet_id, load_id
