-- One row a line in quarantine that could bear on a test, with its cells and what its file's columns mean.
select load_id, line, kind, cause, heading, cells, headings, mapping
from open_quarantine inner join loads using (load_id, fleet_id)
where is_asked_fleet(fleet_id) and kind in ('journal', 'wagons', 'wear')
order by load_id, line
