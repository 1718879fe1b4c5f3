-- Changes one row a quarantined line of the fleet $fleet that the load $load brings back; $fixed lists them.
update quarantine set mended_by = $load
where
    mended_by is null
    and load_id in (select load_id from loads where fleet_id = $fleet)
    and load_id || '#' || line in (select unnest($fixed))
