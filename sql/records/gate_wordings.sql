-- One row: the wordings that rows of the load $load point at, and that its fleet does not have classed.
with used as (
    select distinct fleet_id, wording_id from journal_rows
    where load_id = $load
)

select count(*) as dangling from used
where
    (fleet_id, wording_id)
    not in (select (fleet_id, wording_id) from wordings semi join wording_classes using (wording_id))
