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
        fleet_id, wagon, maker, model, build_date, left_out, last_date, next_repair_date, next_repair_by,
        coalesce(latest.is_unfit, false) as is_unfit,
        coalesce(sound_date, build_date) as diagnosed_date,
        last_date - diagnosed_date as days_since,
        greatest(diagnosed_date + 1, observed_from) as known_from,
        usual_date is not null
        and last_date - greatest(usual_date, last_event_date, mileage_date, reported_to) > three_years_days()
            as is_silent,
        greatest(last_repair_date, card_repair_date) - repaired_on between 0 and grace_days()
        or coalesce(stated_date, stated_retirement) - diagnosed_date <= one_cycle_days() as is_stated
    from next_repairs left join last_diagnoses as latest using (fleet_id, wagon)
),

covered as (
    select fleet_id, wagon, sum(shared_days(span_from, span_to, known_from, last_date)) as covered_days
    from dated inner join wagon_spans using (fleet_id, wagon)
    where is_covered or is_planned_only
    group by all
)

select
    dated.*,
    wagon in (select wagon from stg_parts) as has_passports,
    if(is_stated, 0, greatest(days_since - coalesce(covered_days, 0), 0)) as unknown_days,
    case
        when unknown_days > three_years_days() then 'unknown'
        when unknown_days > shortest_cycle_days() or days_since > impossible_cycle_days() then 'doubtful'
        -- It is long past its usual repair, with no record of any kind.
        when is_silent and days_since > three_years_days() then 'doubtful'
        when unknown_days > grace_days() then 'likely'
        else 'known'
    end as certainty
from dated left join covered using (fleet_id, wagon);
