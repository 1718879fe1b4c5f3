-- One row a repair on a card (report 2612) that another row records too. A card dates a repair by its end, and other
-- records by its start, so the two would count as two stops.
with journal as not materialized (
    select stg_journal.*, identity, is_planned, has_fault from stg_journal inner join wording_classes using (wording_id)
)

select fleet_id, wagon, card.position, other.position as other_position, card.event_date as release_date
from journal as card inner join journal as other using (fleet_id, wagon)
where
    card.progress = 'ended'
    and other.progress is distinct from 'ended'
    and (card.identity = other.identity or (card.is_planned and other.is_planned and not card.has_fault))
    and card.event_date between other.event_date and coalesce(
        other.release_date + card_delay_days(),
        last_day_of(other.event_date, other.date_precision)
        + if(card.is_planned, longest_planned_stop_days(), longest_stop_days())
    )
qualify row_number() over (partition by card.position order by other.event_date desc, other.position asc) = 1
