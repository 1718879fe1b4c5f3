-- The cracks that the laws are fitted to. With `counts_possible_cracks`, each unknown fault is a crack of every part.
create or replace view counted_cracks as
select * from cracks
union all by name
select * exclude (fault_text) from possible_cracks
cross join (select distinct part from catalogue where critical)
where getvariable('counts_possible_cracks')::boolean;
