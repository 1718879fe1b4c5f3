-- One row a maker, model and build year that the fleet has.
select distinct
    spelled(wagons.fleet_id, 'maker', maker) as maker,
    spelled(wagons.fleet_id, 'model', model) as model,
    year(build_date) as build_year
from wagons
where fleet_id = $fleet
