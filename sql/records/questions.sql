-- One row a question about the records of the fleet $fleet, with the first three wagons that it names.
with named as (
    select question, min(wagon, 3) as examples from questioned_wagons
    where fleet_id = $fleet
    group by question
)

select questions.* exclude (fleet_id), loads.file, coalesce(examples, []) as examples
from questions left join named using (question) left join loads on questions.branch = loads.load_id
where questions.fleet_id = $fleet
order by question
