-- One row an entry of the history, newest first: of the fleet $fleet, or of all. Loads of a fleet that has no wagons,
-- and so cannot be chosen, are always listed.
with checked as (select load_id, count(*) filter (where unexpected = 0) as checks from gate_results group by load_id)

select
    entry_id as load_id, min(loaded_at) as loaded_at, loaded_by, name as fleet, file,
    arg_min(kind, loads.load_id) as kind, sum(rows_added)::bigint as rows_added,
    sum(rows_updated)::bigint as rows_updated, sum(rows_known)::bigint as rows_known,
    sum(rows_quarantined)::bigint as rows_quarantined, coalesce(sum(checks), 0)::bigint as checks_passed, undone_at
from counted_loads as loads inner join fleets using (fleet_id) left join checked using (load_id)
where $fleet is null or fleet_id = $fleet or fleet_id not in (select fleet_facts.fleet_id from fleet_facts)
group by all
order by entry_id desc
