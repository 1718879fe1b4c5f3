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
inner join wording_classes as said using (wording_id)
inner join gamma_1_systematised as events using (fleet_id, wagon, event_date)
inner join stg_journal as kept on events.position = kept.position
inner join wording_meanings as meant on kept.wording_id = meant.wording_id and said.identity = meant.identity
where lost.state = 'twin' and not is_decided and (may_fail or may_be_negative)
