-- One row a wagon that the question $question names, or that any open one does. A wagon named twice stands under the
-- question that knows its own days.
select wagon, build_date, last_event_date, kind as doubt, named.first_day, named.last_day
from questioned_wagons as named
inner join questions using (fleet_id, question)
inner join wagons using (fleet_id, wagon)
where fleet_id = $fleet and coalesce(question = $question, is_open)
qualify row_number() over (partition by wagon order by is_about_days, question) = 1
order by question, wagon
