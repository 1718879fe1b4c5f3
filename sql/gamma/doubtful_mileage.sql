-- One row: the wagons ranked by a mileage that drew a warning when it was loaded.
select count(*) as wagons from gamma_3_earliest
where
    not is_bounded
    and (load_id, line) in (select (doubts.load_id, doubts.line) from doubts where doubts.cause like 'mileage%')
