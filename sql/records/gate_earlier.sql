-- One row a measure of the last $files standing files that came before the load $load, of its fleet and its sort.
with earlier as (
    select other.load_id from loads as own inner join stg_loads as other using (fleet_id, kind, covers)
    where
        own.load_id = $load and other.load_id < $load
        and other.load_id in (select load_profiles.load_id from load_profiles)
    order by other.load_id desc
    limit $files
)

select measure, field, min(value) as least, max(value) as most from load_profiles semi join earlier using (load_id)
group by measure, field
