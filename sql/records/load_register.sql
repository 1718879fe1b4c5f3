-- One row a registered wagon of the fleet $fleet that the file names, by its present number or a former one.
-- Needs: file_wagons, which the program holds.
with register as not materialized (select wagon, build_date from stg_wagons where fleet_id = $fleet),

numbers as (
    select * from register
    union all
    select former_number as wagon, build_date from register inner join renumberings on wagon = current_number
    where fleet_id = $fleet
)

select wagon, build_date as registered_build_date from numbers semi join file_wagons using (wagon)
