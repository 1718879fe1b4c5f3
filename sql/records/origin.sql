-- One row: the file and line that the line $line of the load $load came from.
with stored as (select $load::integer as load_id, $line::bigint as line)

select file, line from located('stored')
