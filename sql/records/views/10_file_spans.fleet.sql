-- One row a standing journal file: the days of its first and its last record, and all the days that have one.
select
    fleet_id, load_id, min(event_date) as first_date, max(last_day_of(event_date, date_precision)) as last_date,
    list_sort(list(distinct last_day_of(event_date, date_precision))) as record_dates
from file_rows
group by fleet_id, load_id
