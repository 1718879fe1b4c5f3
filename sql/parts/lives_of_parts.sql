-- One row a set of like lives of single parts, by their passports, with ages in unrounded months.
-- `wagons` counts all the wagons that have a passport of that part.
with lives as (from part_lives),

counted as (
    select part, is_covered, is_followed, count(distinct wagon) as wagons from lives
    where left_out is null
    group by all
)

select
    part, maker, model, year(build_date) as build_year, is_failed, is_covered, is_followed, left_out, wagons,
    months_between(made_date, enter_date) as entry, months_between(made_date, exit_date) as time, count(*) as count
from lives left join counted using (part, is_covered, is_followed)
group by all
