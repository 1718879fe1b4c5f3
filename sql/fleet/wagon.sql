-- One row: the selected wagon, its line in the register, the railway's latest word on it, and its covered spans.
select
    wagons.*, states.build_year, states.next_repair, states.retirement, states.mileage,
    (
        select list([span_from, span_to] order by span_from) from spans
        where is_covered and span_from > day_zero()
    ) as spans
from located('observed') as wagons left join wagon_states as states using (fleet_id, wagon)
