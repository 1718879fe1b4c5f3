-- One row a journal event about which the commission has decided: its latest word on each finding. A decision names an
-- event by its wagon, day and fault, so it holds for whichever files tell of it.
with decided as (
    select decisions.*, identity from renumbered('decisions') as decisions
    inner join wording_meanings using (wording_id)
    where revoked_at is null
)

select
    fleet_id, wagon, position, max(decision_id) as decision_id,
    arg_max(decided.failure_class, decision_id) as failure_class, arg_max(decided.status, decision_id) as status,
    arg_max(decided.is_dangerous, decision_id) as is_dangerous,
    arg_max(decided.needs_overhaul, decision_id) as needs_overhaul
from stg_journal
inner join wording_meanings using (wording_id)
inner join decided using (fleet_id, wagon, event_date, identity)
group by fleet_id, wagon, position
