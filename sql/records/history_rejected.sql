-- One row a line of the loads $loads that is still in quarantine; at most $most.
select * exclude (fleet_id) from located('waiting_lines')
where list_contains($loads, load_id)
order by load_id, load_line
limit $most
