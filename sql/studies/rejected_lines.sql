-- One row a line of the fleet's files of one $kind that was rejected, and has not been mended.
select file, line from open_quarantine inner join loads using (load_id, fleet_id) inner join fleets using (fleet_id)
where fleets.name = $fleet and kind = $kind
order by load_id, line
