-- One row a set of like lives of a whole fleet's wagons, over all its observed time.
select asked_fleet_id() as fleet_id, 'wagon_lives' as lives, * from alike_lives('wagon_lives')
union all
select asked_fleet_id() as fleet_id, 'examined_lives' as lives, * from alike_lives('examined_lives')
