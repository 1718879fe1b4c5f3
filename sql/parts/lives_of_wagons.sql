-- One row a set of like lives of wagons, with ages in unrounded months. Rows with no `part` hold for every part.
-- $lives is `wagon_lives` or `examined_lives`.
with alike as (
    select
        part, maker, model, foundry, made_year, year(build_date) as build_year,
        coalesce(made_date, build_date) as born, enter_date, sound_date, exit_date, is_failed, is_covered,
        is_followed, left_out, sum(units)::bigint as count, sum(units * km_a_day) as pace_sum,
        sum(units) filter (where km_a_day is not null)::bigint as paced
    from query_table($lives)
    group by all
)

select
    * exclude (born, enter_date, sound_date, exit_date),
    months_between(born, enter_date) as entry,
    months_between(born, sound_date) as time_from,
    months_between(born, exit_date) as time
from alike
