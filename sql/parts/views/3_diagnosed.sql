-- One row a selected wagon that is still observed: when its parts were last diagnosed, at a planned repair that was
-- done or at build. Three years that no record covers since then would hide a later repair, and the date is unknown,
-- unless a register or a card names it as the last. `own` is the wagon if it has passports: others that share their
-- dates are alike.
create or replace view diagnosed as
with latest as (
    select
        fleet_id,
        wagon,
        max(event_date) as repair_date
    from planned_repairs
    where is_done and event_date <= asked_as_of()
    group by fleet_id, wagon
),

dated as (
    select
        observed.fleet_id,
        observed.wagon,
        observed.maker,
        observed.model,
        observed.build_date,
        observed.observed_to,
        observed.left_out,
        least(asked_as_of(), facts.latest_date) as last_date,
        if(asked_as_of() is null, observed.last_planned_date, latest.repair_date) as repaired_on,
        coalesce(repaired_on, observed.build_date) as diagnosed_date,
        coalesce(greatest(observed.last_repair_date, observed.card_repair_date) - repaired_on between 0 and 90, false)
            as is_stated,
        coalesce(observed.journal_from <= diagnosed_date and facts.journal_to >= last_date and facts.holes = 0, false)
            as is_journaled
    from observed
    inner join fleet_facts as facts on observed.fleet_id = facts.fleet_id
    left join latest on observed.fleet_id = latest.fleet_id and observed.wagon = latest.wagon
),

covered as (
    select
        dated.fleet_id,
        dated.wagon,
        sum(greatest(0, spans.span_to - greatest(spans.span_from, dated.diagnosed_date))) as days
    from dated
    inner join spans on dated.fleet_id = spans.fleet_id and dated.wagon = spans.wagon
    where spans.is_covered and not dated.is_journaled
    group by all
)

select
    dated.fleet_id,
    dated.wagon,
    dated.maker,
    dated.model,
    dated.build_date,
    dated.diagnosed_date,
    if(dated.wagon in (select stg_parts.wagon from stg_parts), dated.wagon, '') as own,
    if(dated.is_journaled or dated.is_stated, 0, dated.last_date - dated.diagnosed_date - coalesce(covered.days, 0))
        as unknown_days,
    case
        when dated.left_out is not null then dated.left_out
        when dated.observed_to < dated.last_date then 'no_longer_observed'
        when unknown_days > 3 * 365 then 'diagnostics_unknown'
    end as left_out
from dated
left join covered on dated.fleet_id = covered.fleet_id and dated.wagon = covered.wagon;
