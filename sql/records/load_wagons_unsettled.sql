-- One row a wagon of the fleet $fleet with a stop that no journal has, or with two that one more file could make one.
select wagon from stops
where fleet_id = $fleet and (not is_journaled or event_date - previous_date <= same_stop_days())
union distinct
select wagon from echoes
where fleet_id = $fleet
