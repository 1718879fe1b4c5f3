-- One row: whether any wagon is selected, the fleet's rows in quarantine, and whether it has any question.
-- They are counted because DuckDB 2.0.1 can get a bare `exists` wrong over a left join whose right side is empty.
select
    (select count(*) > 0 from observed) as has_wagons,
    (select count(*) from open_quarantine where is_asked_fleet(fleet_id)) as quarantined,
    (select count(*) > 0 from questions where is_asked_fleet(fleet_id)) as has_questions
