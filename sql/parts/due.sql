-- One row a set of wagons that are alike for their due date, with their ages on $as_of; or that are `left_out` alike.
with alike as (
    select
        left_out, build_date, diagnosed_date, own, count(*) as wagons,
        count(*) filter (where unknown_days > 90) as unknown
    from diagnosed
    group by all
)

select
    *,
    months_between(build_date, diagnosed_date) as age,
    months_between(build_date, $as_of) as age_now,
    months_between(diagnosed_date, $as_of) as elapsed
from alike
