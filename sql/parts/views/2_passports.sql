-- One row a passport of a selected wagon's part. A part with no date of fitting has been there since it and its wagon
-- both existed. A year alone counts from 1 January, but a part of its wagon's own year is as old as the wagon.
create or replace view passports as
select
    parts.* exclude (fitted_date, made_date),
    if(
        parts.made_date = date_trunc('year', observed.build_date)
        and coalesce(parts.fitted_date <= observed.build_date + 31, true),
        observed.build_date,
        parts.made_date
    ) as made_date,
    greatest(parts.fitted_date, parts.made_date, observed.build_date) as fitted_date,
    -- A later part with no date of fitting may have lain in store for a year after its own.
    coalesce(
        parts.fitted_date,
        if(year(parts.made_date) > year(observed.build_date), parts.made_date + 730, observed.build_date)
    ) as fitted_by,
    observed.maker as wagon_maker,
    observed.model,
    observed.build_date,
    observed.km_a_day,
    observed.left_out,
    coalesce(
        regexp_matches(lower(parts.removal_reason), 'трещ|трщ|излом|откол|crack|fractur|broken')
        or parts.removal_reason in (
            select catalogue.code from catalogue
            where catalogue.critical
        ),
        false
    ) as is_cracked
from stg_parts as parts
inner join observed on parts.fleet_id = observed.fleet_id and parts.wagon = observed.wagon;

-- How long single parts were watched for a crack. One row a part and span, with the days when it was under the wagon.
create or replace macro part_lives_in(watched) as table
    select
        passports.fleet_id, passports.wagon, passports.part, passports.model, passports.build_date, passports.made_date,
        passports.km_a_day, passports.load_id, passports.line, passports.left_out, passports.fitted_date,
        spans.is_covered, spans.is_followed, spans.is_served, spans.span_from,
        passports.wagon_maker as maker,
        passports.maker as foundry,
        greatest(passports.fitted_date, spans.enter_date) as enter_date,
        least(passports.removed_date, spans.exit_date) as exit_date,
        passports.is_cracked and coalesce(passports.removed_date between spans.span_from and spans.span_to, false)
            as is_failed
    from passports
    inner join query_table(watched) as spans on passports.fleet_id = spans.fleet_id and passports.wagon = spans.wagon
    where least(passports.removed_date, spans.exit_date) >= greatest(passports.fitted_date, spans.enter_date);

-- One row a span in which cracks would be on record, as the time that a sound part served.
create or replace view served_spans as
select *, span_from as enter_date, span_to as exit_date from crack_spans;

-- As `wagon_lives`, but one row a single part and span.
create or replace view part_lives as
with cracked as (
    select *, removed_date as recorded_on, false as is_unplanned, true as is_by_day from passports
    where is_cracked
),

found as (from with_diagnostics('cracked')),

dated as (
    select
        lives.*,
        if(
            lives.is_failed and found.diagnosed_on is not null,
            greatest(
                lives.fitted_date, sound_on(found.previous_date, found.diagnosed_on, lives.span_from, usual.later_days)
            ),
            null
        ) as sound_date
    from part_lives_in('served_spans') as lives
    inner join usual_intervals as usual on lives.fleet_id = usual.fleet_id
    left join found on lives.load_id = found.load_id and lives.line = found.line
)

select * replace (least(enter_date, sound_date) as enter_date) from dated
where is_failed or is_served;

-- The time that deep diagnostics looked back on, of the parts that stayed sound.
create or replace view examined_part_lives as
select *, null::date as sound_date from part_lives_in('examined_spans')
where not is_failed;
