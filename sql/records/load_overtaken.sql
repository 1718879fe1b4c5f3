-- One row, if the file would change stored rows that a file written after $written_at gave or repeated: the first such.
-- A file loaded by hand counts as written then, if it corrected anything: a first load may be of any age.
-- No file counts as written after it was loaded, whatever its sender's clock said.
-- Needs: changed_rows, the file's lines with the stored rows that they have corrected.
with tellings as (
    select line, old_load_id as load_id from changed_rows
    union all
    select changed_rows.line, repeats.load_id from changed_rows inner join repeats using (old_load_id, old_line)
)

select line, file as newer from tellings inner join loads using (load_id)
where (written_at is not null or rows_updated > 0) and least(written_at, loaded_at) > $written_at
order by line
limit 1
