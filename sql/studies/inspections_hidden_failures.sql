-- One row a hidden failure of the test: an event with one of the codes $codes.
select wagon, event_date, wording, name_ru as fault_ru, name_en as fault_en, file, found.line
from located('test_events') as found inner join watched_wagons using (fleet_id, wagon)
where list_contains($codes, code) and event_date between observed_from and observed_to
order by event_date, wagon
