-- One row a standing entry of the history in which a person corrected a statement of the fleet $fleet, or answered.
select load_id, kind, notes, loaded_by, loaded_at from loads
where fleet_id = $fleet and undone_at is null and kind in ('statement', 'answer')
order by load_id
