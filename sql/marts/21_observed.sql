-- One row a fleet. Where wagons were built over five years before the first event, the journal is a window that opens
-- at that event: the years before it are unrecorded, not failure-free.
create or replace view fleet_facts as
select
    fleet_id,
    count(*) as wagons,
    count(load_id) as registered_wagons,
    case when min(build_date) < min(first_event_date) - interval 5 year then min(first_event_date) end as window_start,
    max(last_event_date) as last_recorded_date,
    greatest(
        max(last_event_date), max(build_date), max(mileage_date), max(last_repair_date), max(observed_to)
    ) as latest_date
from wagons
where is_asked_fleet(fleet_id)
group by fleet_id;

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
        and (asked_models() is null or list_contains(asked_models(), wagons.model))
        and (asked_makers() is null or list_contains(asked_makers(), wagons.maker))
        and (asked_built_from() is null or year(wagons.build_date) >= asked_built_from())
        and (asked_built_to() is null or year(wagons.build_date) <= asked_built_to())
        and (asked_wagons() is null or list_contains(asked_wagons(), wagons.wagon))
        and (asked_excluded() is null or not list_contains(asked_excluded(), wagons.wagon))
)

select
    *,
    case
        when build_date is null then 'no_build_date'
        when first_event_date < build_date then 'event_before_build'
        when observed_to < observed_from then 'not_observed'
    end as left_out
from selected;
