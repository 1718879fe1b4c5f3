-- One row a wagon whose number holds $number, in the fleet $fleet; or is $number, in another. The best $most of them.
select wagon, name as fleet, fleet_id = $fleet as is_here from wagons inner join fleets using (fleet_id)
where if(fleet_id = $fleet, contains(wagon, $number), wagon = $number)
order by is_here desc, wagon = $number desc, wagon, fleet_id
limit $most
