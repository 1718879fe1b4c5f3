-- One row a selected wagon, with the days on which it was watched. `left_out` says why it cannot be counted.
create or replace view observed as
with selected as (
    select
        wagons.* exclude (observed_from, observed_to),
        greatest(
            wagons.build_date, coalesce(greatest(wagons.observed_from, asked_observed_from()), facts.window_start)
        ) as observed_from,
        least(wagons.observed_to, coalesce(asked_as_of(), facts.latest_date)) as observed_to,
        coalesce(wagons.mileage_date, wagons.observed_to, facts.latest_date) as mileage_as_of
    from wagons
    inner join fleet_facts as facts on wagons.fleet_id = facts.fleet_id
    where
        is_asked_fleet(wagons.fleet_id)
        and (asked_as_of() is null or coalesce(wagons.build_date, wagons.first_event_date) <= asked_as_of())
        and is_selected(wagons.wagon, wagons.maker, wagons.model, wagons.build_date)
)

select
    *,
    case
        when build_date is null then 'no_build_date'
        when first_event_date < build_date then 'event_before_build'
        when observed_to < observed_from then 'not_observed'
    end as left_out
from selected;

-- The same, with wagons that are alike counted together: a few thousand rows for a fleet of any size.
create or replace view cohorts as
select
    maker,
    model,
    build_date,
    observed_from,
    observed_to,
    left_out,
    count(*) as units
from observed
group by all;
