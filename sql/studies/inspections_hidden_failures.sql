-- One row a hidden failure of the test: an event with one of the codes $codes.
select wagon, event_date, wording, name_ru as fault_ru, name_en as fault_en, file, found.line
from located('test_events') as found inner join watched_wagons using (fleet_id, wagon)
where
    list_contains($codes, code) and event_date >= observed_from
    -- A finding is listed at once, though the journal may not have reached its day.
    and (event_date <= observed_to or (is_running and asked_as_of() is null))
order by event_date, wagon
