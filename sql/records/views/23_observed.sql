-- One row a fleet: the day on which its journal opens, if that is a window for the selected wagons.
create or replace view journal_window as
with selected as (
    select
        wagons.fleet_id,
        is_window(
            count(*) filter (where is_old(wagons.build_date, facts.journal_from)), count(wagons.build_date)
        ) as is_window
    from wagons
    inner join fleet_facts as facts on wagons.fleet_id = facts.fleet_id
    where
        is_any_selection()
        and facts.window_start is not null
        and is_asked_fleet(wagons.fleet_id)
        and wagons.is_journaled
        and is_selected(wagons.wagon, wagons.maker, wagons.model, wagons.build_date)
        and not lacks_filtered(wagons.maker, wagons.model)
    group by wagons.fleet_id
)

select
    facts.fleet_id,
    if(facts.is_window_evident or coalesce(selected.is_window, true), facts.window_start, null) as window_start
from fleet_facts as facts
left join selected on facts.fleet_id = selected.fleet_id;

-- One row a selected wagon, with the first and the last day that a question looks at. `journal_from` is the day from
-- which the journal tells of it, if it does. `left_out` says why it cannot be counted. `stated_to` and `read_on` are
-- `observed_to` and `mileage_as_of` as far as they do not depend on where the fleet's records end.
create or replace view observed as
with selected as (
    select
        wagons.* exclude (observed_from, observed_to, is_journaled) replace (
            case asked_builds()
                when 'first' then wagons.built_from when 'last' then wagons.built_to else wagons.build_date
            end as build_date
        ),
        wagons.is_journaled and facts.journal_from is not null as is_journaled,
        greatest(wagons.observed_from, asked_observed_from()) as stated_from,
        coalesce(windows.window_start, if(is_old(wagons.build_date, facts.journal_from), facts.journal_from, null))
            as window_from,
        -- No register vouches for it, and it used to go to planned repairs, but nothing is heard of it for five years.
        if(
            wagons.load_id is null and wagons.last_planned_date is not null and wagons.reported_to is null
            and is_old(wagons.last_event_date, facts.journal_to),
            wagons.last_event_date,
            null
        ) as silent_since,
        least(wagons.observed_to, wagons.written_off_on, silent_since, coalesce(asked_as_of(), facts.latest_date))
            as observed_to,
        least(wagons.observed_to, wagons.written_off_on, asked_as_of()) as stated_to,
        coalesce(wagons.mileage_date, wagons.observed_to) as read_on,
        coalesce(read_on, facts.latest_date) as mileage_as_of
    from wagons
    inner join fleet_facts as facts on wagons.fleet_id = facts.fleet_id
    inner join journal_window as windows on wagons.fleet_id = windows.fleet_id
    where
        is_asked_fleet(wagons.fleet_id)
        and (
            asked_as_of() is null
            or coalesce(wagons.build_date, wagons.first_event_date, asked_as_of()) <= asked_as_of()
        )
        and is_selected(wagons.wagon, wagons.maker, wagons.model, wagons.build_date)
)

select
    * exclude (window_from),
    if(is_journaled, greatest(build_date, coalesce(stated_from, window_from)), null) as journal_from,
    if(is_journaled and reported_to is null, journal_from, greatest(build_date, stated_from)) as observed_from,
    case
        when lacks_filtered(maker, model) then 'no_maker'
        when build_date is null then 'no_build_date'
        when first_event_date < build_date then 'event_before_build'
        when observed_to < observed_from then 'not_observed'
    end as left_out
from selected;
