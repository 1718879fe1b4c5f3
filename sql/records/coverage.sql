-- One row: the first and last covered day of the selected wagons, and their covered and followed days.
select
    min(span_from) filter (where is_covered) as first_day,
    max(span_to) filter (where is_covered) as last_day,
    count(distinct wagon) filter (where is_covered) as covered_wagons,
    coalesce(sum(span_to - span_from + 1) filter (where is_covered), 0) as covered_days,
    coalesce(sum(span_to - span_from + 1) filter (where is_followed), 0) as followed_days,
    (select count(*) from observed) as wagons
from spans
where left_out is null
