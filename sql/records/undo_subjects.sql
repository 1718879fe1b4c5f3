-- One row a wagon or an object that the load $load stored a record of, in the table $rows.
select distinct columns('^(wagon|object)$') from query_table($rows)
where load_id = $load
