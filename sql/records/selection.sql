-- One row: whether any wagon is selected, the fleet's rows in quarantine, and whether it has any question.
select
    exists(select 1 from observed) as has_wagons,
    (select count(*) from open_quarantine where is_asked_fleet(fleet_id)) as quarantined,
    exists(select 1 from questions where is_asked_fleet(fleet_id)) as has_questions
