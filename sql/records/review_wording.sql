-- One row a fleet whose journal has the unknown wording $key: its text, and the status that follows from
-- $failure_class.
with said as (select distinct fleet_id, wording_id from stg_journal)

select fleet_id, name, arg_min(fault_text, wording_id) as subject, status_of_class($failure_class, false) as status
from wording_faults inner join said using (wording_id) inner join fleets using (fleet_id)
where fault_key = $key and not is_known
group by fleet_id, name
order by name
