-- One row a table that holds rows of a fleet, with the column that tells whose they are.
select
    table_name, arg_min(column_name, list_position(['fleet_id', 'load_id', 'entry_id'], column_name)) as column_name
from duckdb_columns()
semi join duckdb_tables() using (table_oid)
where database_name = current_database() and column_name in ('fleet_id', 'load_id', 'entry_id')
group by table_name
order by table_name
