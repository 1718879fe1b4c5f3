-- One row a journal row that tells of an uncoupling and names no fault, beside another of the same wagon and date that
-- names one. Some exports write a stop as two rows, of which only one has the fault. A row with a finding of its own,
-- such as a class, is no such twin.
with journal as not materialized (
    select stg_journal.*, is_unexplained, has_fault, is_planned
    from stg_journal inner join wording_classes using (wording_id)
),

unexplained as materialized (
    select fleet_id, wagon, event_date, position from journal anti join event_decisions using (position)
    where
        is_unexplained and coalesce(failure_class, status) is null
        and is_dangerous is not true and needs_overhaul is not true
)

select distinct fleet_id, wagon, unexplained.position
from journal inner join unexplained using (fleet_id, wagon, event_date)
where has_fault and not is_unexplained and not is_planned
