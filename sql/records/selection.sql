-- One row: whether any wagon is selected, where the journal opens for them, and the fleet's rows in quarantine.
select
    exists(select 1 from observed) as has_wagons,
    (select window_start from journal_window where is_asked_fleet(fleet_id)) as window_start,
    (select count(*) from open_quarantine where is_asked_fleet(fleet_id)) as quarantined
