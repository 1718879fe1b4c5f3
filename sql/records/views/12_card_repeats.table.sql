-- One row a repair on a card (report 2612) that another row tells of too. A card dates a repair by its end, and other
-- records by its start, so the two would count as two stops.
with told as not materialized (
    select
        journal.*,
        classes.identity,
        classes.is_planned,
        classes.has_fault
    from stg_journal as journal
    inner join wording_classes as classes on journal.wording_id = classes.wording_id
)

select
    card.fleet_id,
    card.wagon,
    card.position,
    other.position as told_position,
    card.event_date as release_date
from told as card
inner join told as other on card.fleet_id = other.fleet_id and card.wagon = other.wagon
where
    card.progress = 'ended'
    and other.progress is distinct from 'ended'
    and (card.identity = other.identity or (card.is_planned and other.is_planned and not card.has_fault))
    and card.event_date between other.event_date and coalesce(
        other.release_date + 3, last_day_of(other.event_date, other.date_precision) + if(card.is_planned, 90, 60)
    )
qualify row_number() over (partition by card.position order by other.event_date desc, other.position asc) = 1
