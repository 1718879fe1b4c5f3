-- One row a maker, model and build year that the fleet has.
select distinct maker, model, year(build_date) as build_year from wagons
where fleet_id = $fleet
