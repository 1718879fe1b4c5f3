-- One row a line and warning of the entry $load.
select file, line, cause as warning from located('warnings')
where load_id in (select load_id from loads where entry_id = $load)
order by file, line, warning
