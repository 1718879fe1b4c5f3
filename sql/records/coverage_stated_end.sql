-- One row: the fleet's size, and the last numbered day to which a person has said that a journal is complete.
select
    (select count(*) from wagons where is_asked_fleet(wagons.fleet_id)) as wagons,
    day_number(max(stated_to)) as stated_to
from stg_loads
where covers in ('journal', 'planned')
