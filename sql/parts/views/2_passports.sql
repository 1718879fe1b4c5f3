-- One row a passport of a selected wagon's part. A part with no date of fitting has been there since it and its wagon
-- both existed. A year alone counts from 1 January, but a part of its wagon's own year is as old as the wagon.
create or replace view passports as
select
    parts.* exclude (fitted_date, made_date, maker),
    spelled(parts.fleet_id, 'foundry', parts.maker) as maker,
    if(
        parts.made_date = date_trunc('year', observed.build_date)
        and coalesce(parts.fitted_date <= observed.build_date + fitted_at_build_days(), true),
        observed.build_date,
        parts.made_date
    ) as made_date,
    greatest(parts.fitted_date, parts.made_date, observed.build_date) as fitted_date,
    -- A later part with no date of fitting may have lain in store for a year after its own.
    coalesce(
        parts.fitted_date,
        if(year(parts.made_date) > year(observed.build_date), parts.made_date + part_age_days(), observed.build_date)
    ) as fitted_by,
    build_date,
    is_removed_for_crack(parts.removal_reason) as is_cracked
from stg_parts as parts inner join observed using (fleet_id, wagon);

-- How long single parts were watched for a crack. One row a part and span, with the days when it was under the wagon.
create or replace macro part_lives_in(watched) as table
    select
        spans.* replace (
            greatest(fitted_date, spans.enter_date) as enter_date, least(removed_date, spans.exit_date) as exit_date
        ),
        part, made_date, fitted_date, load_id, line, passports.maker as foundry,
        is_cracked and coalesce(removed_date between span_from and span_to, false) as is_failed
    from passports inner join query_table(watched) as spans using (fleet_id, wagon)
    where least(removed_date, spans.exit_date) >= greatest(fitted_date, spans.enter_date);

-- As `wagon_lives`, but one row a single part and span.
create or replace view part_lives as
with cracked as (
    select *, removed_date as recorded_on, false as is_unplanned, true as is_by_day from passports
    where is_cracked
),

dated as (
    select
        lives.*,
        if(
            is_failed and diagnosed_on is not null,
            greatest(lives.fitted_date, sound_on(previous_date, diagnosed_on, span_from, usual_days)),
            null
        ) as sound_date
    from part_lives_in('crack_spans') as lives left join with_diagnostics('cracked') using (load_id, line)
)

select * replace (least(enter_date, sound_date) as enter_date) from dated
where is_failed or is_served;

-- The time that deep diagnostics looked back on, of the parts that stayed sound.
create or replace view examined_part_lives as
select *, null::date as sound_date from part_lives_in('examined_spans')
where not is_failed;
