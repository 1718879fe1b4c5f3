-- One row a set of like lives of wagons, with ages in unrounded months. Rows with no `part` hold for every part.
with alike as (
    select
        part, maker, model, build_date, enter_date, exit_date, is_failed, is_covered, is_followed, left_out,
        sum(units)::bigint as count
    from wagon_lives
    group by all
)

select
    * exclude (build_date, enter_date, exit_date),
    year(build_date) as build_year,
    months_between(build_date, enter_date) as entry,
    months_between(build_date, exit_date) as time
from alike
