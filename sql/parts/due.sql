-- One row a selected wagon, with its ages at its last deep diagnostics and on $as_of.
select
    wagon, left_out, maker, model, build_date, diagnosed_date, next_repair_date, next_repair_by, has_passports,
    certainty, is_unfit,
    year(build_date) as build_year,
    months_between(build_date, diagnosed_date) as age,
    months_between(build_date, $as_of) as age_now,
    months_between(least(diagnosed_date, $as_of), $as_of) as elapsed
from diagnosed
