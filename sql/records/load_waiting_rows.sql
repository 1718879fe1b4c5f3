-- One row a quarantined line of the fleet $fleet, from a file with the header $headings; at most $most.
select load_id || '#' || line as reference, heading, cells from open_quarantine
where fleet_id = $fleet and load_id in (select load_id from loads where headings = $headings)
order by load_id, line
limit $most
