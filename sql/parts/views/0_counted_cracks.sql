create or replace view critical_parts as
select distinct part from catalogue
where critical;

create or replace macro is_removed_for_crack(reason) as
coalesce(tells_of_crack(reason) or reason in (select code from catalogue where critical), false);

-- One row a line of another file and part whose crack it tells of, or could, on a covered day when the journal has
-- none. Only a passport names the part.
create or replace view unjournaled_cracks as
with told as (
    select fleet_id, wagon, part, removed_date as event_date, load_id, line from stg_parts
    where is_removed_for_crack(removal_reason)
    union all by name
    select fleet_id, wagon, part, event_date, load_id, line from contradictions cross join critical_parts
    where cause = 'crack_not_in_journal' and load_id not in (select stg_parts.load_id from stg_parts)
)

select told.*, false as is_unplanned from told
semi join wagon_spans as spans
    on
        told.fleet_id = spans.fleet_id and told.wagon = spans.wagon and spans.is_covered
        and told.event_date between spans.span_from and spans.span_to
anti join cracks
    on
        told.fleet_id = cracks.fleet_id and told.wagon = cracks.wagon and told.part = cracks.part
        and abs(told.event_date - cracks.event_date) <= longest_planned_stop_days();

-- The cracks that the laws are fitted to. With `counts_possible_cracks`, each unknown fault is a crack of every part,
-- and the cracks that the journal lacks count too.
create or replace view counted_cracks as
select * from cracks
union all by name
select * exclude (fault_key, fault_text) from possible_cracks cross join critical_parts
where getvariable('counts_possible_cracks')::boolean
union all by name
select * from unjournaled_cracks
where getvariable('counts_possible_cracks')::boolean;
