-- One row a decision that holds in the fleet $fleet, newest first, those taken back included.
select
    decision_id, decided_at, decided_by, name as fleet, wagon, event_date, subject as wording, code, failure_class,
    status, is_dangerous, needs_overhaul, reason, revoked_at, revoked_by
from decisions left join fleets using (fleet_id)
where list_contains(fleet_ids, $fleet)
order by decision_id desc
