-- One row a standing journal file: the days of its first and its last record.
select fleet_id, load_id, min(first_day) as first_date, max(last_day) as last_date from file_days
where is_asked_fleet(fleet_id)
group by fleet_id, load_id
