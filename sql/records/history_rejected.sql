-- One row a rejected line of the load $load, with its cells as written. `mended_by` is the load that brought it back.
select * from located('quarantine')
where load_id = $load
order by load_line
