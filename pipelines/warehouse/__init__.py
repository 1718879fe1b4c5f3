"""DuckDB: versions, the one writer, readers, migrations and the running of sql/."""
