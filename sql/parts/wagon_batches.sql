-- One row a selected wagon, with what tells the batch that it is in, and its days that the laws were fitted to and
-- those that questions leave in doubt. $is_followed says which spans the laws use.
with watched as (
    select wagon, sum(span_to - span_from + 1) as days from crack_spans
    where left_out is null and if($is_followed, is_followed, is_covered)
    group by wagon
),

doubted as (
    select wagon, max(shared_days(first_day, last_day, observed_from, observed_to)) as days
    from questioned_wagons inner join observed using (fleet_id, wagon)
    group by wagon
)

select
    wagon, maker, year(build_date) as build_year, left_out is null as is_counted,
    coalesce(watched.days, 0)::bigint as watched_days, coalesce(doubted.days, 0)::bigint as doubted_days
from observed left join watched using (wagon) left join doubted using (wagon)
