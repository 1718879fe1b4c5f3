-- One row a view or a table of the warehouse. All but the tables of the migrations are derived.
select 'view' as kind, view_name as name, true as is_derived from duckdb_views()
where not internal and database_name = current_database()
union all
select 'table' as kind, table_name as name, comment = 'derived' as is_derived from duckdb_tables()
