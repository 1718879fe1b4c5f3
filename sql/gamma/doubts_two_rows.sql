-- One row a line that lost to another line of its own file about the same event, and that says worse of it.
select
    'two_rows' as cause, lost.wagon, lost.load_id, lost.line, operating_months as months,
    if(lost.mileage_km is not distinct from kept.mileage_km, operating_km, null) as km,
    coalesce(lost.status, status_of_class(lost.failure_class, said.is_replaceable), said.status) = 'accounted'
    and (asked_indicator() != 'overhaul' or coalesce(lost.needs_overhaul, true))
    and (not is_failure or lost.mileage_km < kept.mileage_km) as may_fail,
    (lost.is_dangerous or events.is_dangerous)
    and coalesce(lost.failure_class, said.grave_class, said.failure_class) in ('design', 'production')
        as may_be_negative
from renumbered('journal_rows') as lost
semi join stg_loads using (load_id)
inner join wording_classes as said using (wording_id)
inner join gamma_1_systematised as events using (wagon, event_date)
inner join identified_journal_rows as kept on events.load_id = kept.load_id and events.line = kept.line
where
    lost.superseded_by = lost.load_id and lost.reported_on is null and lost.load_id >= kept.load_id
    and said.identity = kept.identity and not is_decided and (may_fail or may_be_negative)
