-- One row a set of like lives of single parts, by their passports; as lives_of_wagons.sql.
-- `wagons` counts all the wagons that have a passport of that part.
-- $lives is `part_lives` or `examined_part_lives`.
with lives as (from query_table($lives)),

counted as (
    select part, is_covered, is_followed, count(distinct wagon) as wagons from lives
    where left_out is null
    group by all
),

alike as (
    select
        part, maker, model, foundry, year(build_date) as build_year, made_date, enter_date, sound_date, exit_date,
        is_failed, is_covered, is_followed, left_out, count(*) as count, sum(km_a_day) as pace_sum,
        count(km_a_day) as paced
    from lives
    group by all
)

select
    * exclude (made_date, enter_date, sound_date, exit_date),
    year(made_date) as made_year,
    months_between(made_date, enter_date) as entry,
    months_between(made_date, sound_date) as time_from,
    months_between(made_date, exit_date) as time
from alike left join counted using (part, is_covered, is_followed)
