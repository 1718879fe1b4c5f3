-- The cracks that the laws are fitted to. With `counts_possible_cracks`, each unknown fault is a crack of every part.
create or replace view counted_cracks as
with critical_parts as (
    select distinct part from catalogue
    where critical
)

select * from cracks
union all by name
select * exclude (fault_key, fault_text) from possible_cracks cross join critical_parts
where getvariable('counts_possible_cracks')::boolean;
