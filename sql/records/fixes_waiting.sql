-- One row a line in quarantine from a file of the fleet $fleet with the header $headings, before $load; at most $most.
select load_id, line, heading, cells from waiting_lines
where fleet_id = $fleet and load_id < $load and load_id in (select load_id from loads where headings = $headings)
order by load_id, line
limit $most
