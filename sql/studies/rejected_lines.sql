-- One row a line of the files of one $kind of the fleet $fleet_name that is in quarantine.
select file, line from open_quarantine inner join loads using (load_id, fleet_id) inner join fleets using (fleet_id)
where fleets.name = $fleet_name and kind = $kind
order by load_id, line
