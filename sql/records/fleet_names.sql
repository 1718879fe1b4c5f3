-- One row a fleet, with or without wagons.
select *, fleet_id in (select fleet_facts.fleet_id from fleet_facts) as has_wagons from fleets
