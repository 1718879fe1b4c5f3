-- Rows with the `file` and the `line` that they came from. `load_line` is the line as stored, which differs from it in
-- a load of several reports.
create or replace macro located(relation) as table
    select
        rows.* replace (coalesce(origins.file_line, rows.line) as line),
        coalesce(origins.file, loads.file) as file,
        rows.line as load_line
    from query_table(relation) as rows
    left join loads on rows.load_id = loads.load_id
    left join line_origins as origins on rows.load_id = origins.load_id and rows.line = origins.line;
