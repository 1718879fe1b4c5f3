-- One row a selected wagon that is still observed: when its parts were last diagnosed, at a planned repair or at build.
create or replace view diagnosed as
with latest as (
    select
        fleet_id,
        wagon,
        max(event_date) as repair_date
    from planned_repairs
    where event_date <= asked_as_of()
    group by fleet_id, wagon
)

select
    observed.fleet_id,
    observed.wagon,
    observed.maker,
    observed.model,
    observed.build_date,
    if(asked_as_of() is null, observed.last_planned_date, latest.repair_date) as repaired_on,
    coalesce(repaired_on, observed.build_date) as diagnosed_date,
    repaired_on is null and observed.observed_from > observed.build_date as is_repair_unknown,
    coalesce(
        observed.left_out,
        case when observed.observed_to < least(asked_as_of(), facts.latest_date) then 'no_longer_observed' end
    ) as left_out
from observed
inner join fleet_facts as facts on observed.fleet_id = facts.fleet_id
left join latest on observed.fleet_id = latest.fleet_id and observed.wagon = latest.wagon;
