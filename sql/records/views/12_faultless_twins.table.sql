-- One row a journal row that tells of an uncoupling and names no fault, beside another of the same wagon and date that
-- names one. Some exports write a stop as two rows, of which only one has the fault. A row with a finding of its own,
-- such as a class, is no such twin.
with journal as not materialized (
    select stg_journal.*, is_unexplained, has_fault, is_planned
    from stg_journal inner join wording_classes using (wording_id)
),

with_faults as (
    select fleet_id, wagon, event_date from journal
    where has_fault and not is_unexplained and not is_planned
)

select fleet_id, wagon, twin.position from journal as twin
semi join with_faults using (fleet_id, wagon, event_date)
anti join event_decisions using (position)
where
    twin.is_unexplained
    and coalesce(twin.failure_class, twin.status) is null
    and twin.is_dangerous is not true
    and twin.needs_overhaul is not true
