-- One row a passport of a selected wagon's part. A part with no date of fitting has been there since it and its wagon
-- both existed.
create or replace view passports as
select
    parts.* exclude (fitted_date),
    greatest(parts.fitted_date, parts.made_date, observed.build_date) as fitted_date,
    observed.maker as wagon_maker,
    observed.model,
    observed.build_date,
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

-- As `wagon_lives`, but one row a single part and span.
create or replace view part_lives as
select
    part, wagon, passports.model, wagon_maker as maker, passports.build_date, made_date,
    greatest(fitted_date, span_from) as enter_date,
    least(removed_date, span_to) as exit_date,
    is_cracked and coalesce(removed_date <= span_to, false) as is_failed,
    is_covered, is_followed, passports.load_id, passports.line, passports.left_out
from passports inner join spans using (fleet_id, wagon)
where (is_covered or is_followed) and exit_date >= enter_date;
