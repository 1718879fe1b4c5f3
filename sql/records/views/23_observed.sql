-- One row a selected wagon, with the first and the last day that a question looks at. `journal_from` is the day from
-- which the fleet's journals tell of it, if they do. `left_out` says why it cannot be counted.
-- `stated_to` is `observed_to`, but null where only the end of the fleet's records sets that.
create or replace view observed as
with selected as (
    select
        wagons.* exclude (observed_from, observed_to, is_journaled) replace (
            case asked_builds()
                when 'first' then wagons.built_from when 'last' then wagons.built_to else wagons.build_date
            end as build_date,
            makers.spelling as maker,
            models.spelling as model
        ),
        wagons.is_journaled and facts.journal_to is not null as is_journaled,
        greatest(wagons.observed_from, asked_observed_from()) as stated_from,
        facts.window_start,
        facts.latest_date,
        facts.usual_km_a_day,
        coalesce(asked_as_of(), facts.latest_date) as as_of,
        least(wagons.observed_to, wagons.written_off_on, as_of) as observed_to,
        least(wagons.observed_to, wagons.written_off_on, asked_as_of()) as stated_to,
        coalesce(wagons.mileage_date, wagons.observed_to, facts.latest_date) as mileage_as_of
    from wagons
    inner join fleet_facts as facts on wagons.fleet_id = facts.fleet_id
    left join spellings as makers
        on wagons.fleet_id = makers.fleet_id and wagons.maker = makers.written and makers.role = 'maker'
    left join spellings as models
        on wagons.fleet_id = models.fleet_id and wagons.model = models.written and models.role = 'model'
    where
        is_asked_fleet(wagons.fleet_id)
        and coalesce(coalesce(wagons.build_date, wagons.first_event_date) <= asked_as_of(), true)
        and is_selected(wagons.wagon, wagons.maker, wagons.model, wagons.build_date)
)

select
    * exclude (window_start),
    if(is_journaled, greatest(build_date, stated_from, window_start), null) as journal_from,
    if(is_journaled and reported_to is null, journal_from, greatest(build_date, stated_from)) as observed_from,
    case
        when lacks_filtered(maker, model) then 'no_maker'
        when build_date is null then 'no_build_date'
        when first_event_date < build_date then 'event_before_build'
        when observed_to < observed_from then 'not_observed'
    end as left_out
from selected;

-- One row a line after the records' end that the question would count if the as-of date reached it. A question about
-- an earlier day has none.
create or replace view unreached_records as
select later_records.* from later_records inner join fleet_facts using (fleet_id)
where is_asked_fleet(fleet_id) and coalesce(asked_as_of() >= latest_date and asked_as_of() < day, true);
