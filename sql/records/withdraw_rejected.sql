-- One row a line of the fleet $fleet that is asked for, and that its own file's checks put in quarantine.
-- Needs: asked, the lines.
select load_id, line from waiting_lines semi join asked using (load_id, line)
where fleet_id = $fleet and cells is not null
