-- One row: the numbers that the next load and the next decision will get.
select
    greatest((select max(load_id) from loads), max(last_load_id), 0) + 1 as load_id,
    greatest((select max(decision_id) from decisions), max(last_decision_id), 0) + 1 as decision_id
from spent_numbers
