"""Where a table stands in a sheet, and what its columns are."""
