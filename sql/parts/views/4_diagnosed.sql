-- One row a wagon that has had deep diagnostics: the last that found it sound, and whether later ones found it unfit.
create or replace view last_diagnoses as
select
    fleet_id,
    wagon,
    max(event_date) filter (where is_sound) as sound_date,
    not arg_max(is_sound, event_date) as is_unfit
from diagnoses
where is_asked_fleet(fleet_id) and coalesce(event_date <= asked_as_of(), true)
group by fleet_id, wagon;

-- One row a selected wagon: when its parts were last found sound, by deep diagnostics or at build. `unknown_days` since
-- then are covered by no record, and could hide a planned repair; none can if a register or a card names the last one,
-- or the railway's date of the next leaves no room for it.
create or replace view diagnosed as
with dated as materialized (
    select
        own.fleet_id, own.wagon, own.maker, own.model, own.build_date, own.left_out, own.last_date,
        own.next_repair_date, own.next_repair_by,
        coalesce(
            own.last_date - greatest(own.usual_date, own.last_event_date, own.mileage_date, own.reported_to) > 3 * 365
            and own.usual_date is not null,
            false
        ) as is_silent,
        coalesce(latest.is_unfit, false) as is_unfit,
        coalesce(latest.sound_date, own.build_date) as diagnosed_date,
        greatest(diagnosed_date + 1, own.observed_from) as known_from,
        coalesce(greatest(own.last_repair_date, own.card_repair_date) - own.repaired_on between 0 and 90, false)
        or coalesce(own.stated_date - diagnosed_date <= 37 * 30.5, false) as is_stated
    from next_repairs as own
    left join last_diagnoses as latest on own.fleet_id = latest.fleet_id and own.wagon = latest.wagon
),

covered as (
    select
        dated.fleet_id,
        dated.wagon,
        sum(shared_days(spans.span_from, spans.span_to, dated.known_from, dated.last_date)) as days
    from dated
    inner join wagon_spans as spans on dated.fleet_id = spans.fleet_id and dated.wagon = spans.wagon
    where spans.is_covered or spans.is_planned_only
    group by all
)

select
    dated.* exclude (is_stated, is_silent, known_from),
    dated.wagon in (select stg_parts.wagon from stg_parts) as has_passports,
    if(dated.is_stated, 0, greatest(dated.last_date - dated.diagnosed_date - coalesce(covered.days, 0), 0))
        as unknown_days,
    -- No wagon runs eight years without a planned repair, nor three past its usual time with no word of it.
    case
        when unknown_days > 3 * 365 then 'unknown'
        when unknown_days > 700 or dated.last_date - dated.diagnosed_date > 100 * 30.5 then 'doubtful'
        when dated.is_silent and dated.last_date - dated.diagnosed_date > 3 * 365 then 'doubtful'
        when unknown_days > 90 then 'likely'
        else 'known'
    end as certainty
from dated
left join covered on dated.fleet_id = covered.fleet_id and dated.wagon = covered.wagon;
