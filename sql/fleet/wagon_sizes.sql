-- One row a measured place of the wagon $wagon: its latest size up to $as_of.
select part_group, location, size_mm, event_date, file, line from located('stg_wear')
where wagon = $wagon and event_date <= $as_of
qualify event_date = max(event_date) over (partition by part_group, location)
order by part_group, location
