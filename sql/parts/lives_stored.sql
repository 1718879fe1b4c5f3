-- One row a set of like lives, as lives_of_wagons.sql gives for a selection by maker, model and build year.
select * exclude (fleet_id, lives) from stored_lives
where is_asked_fleet(fleet_id) and lives = $lives and is_selected(null, maker, model, make_date(build_year, 1, 1))
