-- One row a stored row of a record that needs merging: it has several rows, or its one row is withdrawn, held, fixed,
-- or told only by a file that repeats it. `load_id` and `line` become those of the first standing line that tells the
-- row, and `position` is null where no line does any more. `file_order` and `last_line` are of the last such line.
-- Needs: own_rows; and held_rows, from derive_held.sql.
with said as not materialized (
    select * from own_rows
    where state != 'undone'
),

withdrawn as (
    select load_id, line, max(entry_id) as withdrawn_in from withdrawals
    where entry_id in (select stg_loads.load_id from stg_loads)
    group by load_id, line
),

-- A sheet replaces a held row under whichever line the row stood, so it stays fixed when an export repeats it.
fixed as (
    select coalesce(old_load_id, fixed_load_id) as load_id, coalesce(old_line, fixed_line) as line from sheet_lines
    left join repeats on fixed_load_id = repeats.load_id and fixed_line = repeats.line
),

special as (
    select load_id, line from withdrawn
    union all
    select load_id, line from held_rows
    union all
    select load_id, line from sheet_lines
    union all
    select load_id, line from fixed
),

contested_keys as (
    select key_hash from said
    group by key_hash
    having count(*) > 1
    union all
    select key_hash from said anti join stg_loads using (load_id)
    union all
    select key_hash from said semi join special using (load_id, line)
),

contested as materialized (
    select * from said
    where key_hash in (from contested_keys)
),

files as (select load_id as source_load_id, file_order, columns from ordered_loads),

told as (
    select
        load_id, line, min(told_load_id) as first_load_id, min(source_load_id * 4294967296 + source_line) as position,
        arg_min(told_line, (told_load_id, told_line)) as first_line,
        bool_or(told_load_id = load_id) as is_own_line,
        arg_min_null(repeated_on, (told_load_id, told_line)) as first_repeated_on,
        max(repeated_on) as last_repeated_on,
        max(file_order) as file_order,
        arg_max(source_line, (file_order, source_line)) as last_line,
        bool_or(list_contains(columns, 'observed_to')) as gives_observed_to
    from tellings('contested')
    inner join files using (source_load_id)
    where source_load_id != told_load_id or (load_id, line) not in (select (fixed.load_id, fixed.line) from fixed)
    group by load_id, line
)

select
    contested.* exclude (load_id, line, position), contested.load_id as said_load_id, contested.line as said_line,
    told.* exclude (load_id, line, first_line), first_load_id as load_id, first_line as line, withdrawn_in, held_for
from contested
left join told using (load_id, line)
left join withdrawn using (load_id, line)
left join held_rows using (load_id, line)
