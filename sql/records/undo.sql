-- Changes one row a load of the entry $load, or sheet that fixed its rows: $by has undone it at $at.
with recursive undone (load_id) as (
    select load_id from loads
    where entry_id = $load
    union all
    select loads.load_id from loads inner join undone on loads.sheet_of = undone.load_id
)

update loads set undone_at = $at, undone_by = $by
where undone_at is null and load_id in (from undone)
