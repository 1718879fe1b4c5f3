-- One row a wagon of the fleet $fleet that has a row held in quarantine, or a row that a sheet of fixes gave.
select distinct wagon from journal_rows
where
    fleet_id = $fleet
    and (state = 'void' or load_id in (select loads.load_id from loads where loads.sheet_of is not null))
