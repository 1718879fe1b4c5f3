-- One row a stored row about a wagon or an object that one of the lines tells of.
-- A stored row that such a line tells has that line as `asked_load_id` and `asked_line`.
-- Needs: own_rows; and asked, the lines.
with stored as not materialized (
    select *, columns('^(wagon|object)$') as subject from own_rows
    where state != 'undone'
),

told as (
    select
        asked.load_id as asked_load_id, asked.line as asked_line, coalesce(old_load_id, asked.load_id) as load_id,
        coalesce(old_line, asked.line) as line, false as is_derived
    from asked left join repeats using (load_id, line)
    where asked.load_id in (select stg_loads.load_id from stg_loads)
),

named as (select subject from stored semi join told using (load_id, line, is_derived))

select * from stored left join told using (load_id, line, is_derived)
where subject in (select named.subject from named)
