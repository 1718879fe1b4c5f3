-- One row: the numbers that the next load and the next decision will get.
select
    (select coalesce(max(load_id), 0) + 1 from loads) as load_id,
    (select coalesce(max(decision_id), 0) + 1 from decisions) as decision_id
