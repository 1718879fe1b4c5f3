-- One row a decision, newest first, those taken back included.
select
    decision_id, decided_at, decided_by, name as fleet, wagon, event_date, subject as wording, code, failure_class,
    status, is_dangerous, reason, revoked_at, revoked_by
from decisions left join fleets using (fleet_id)
order by decision_id desc
