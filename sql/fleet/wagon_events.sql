-- One row an event of the wagon $wagon, by date.
with own as (select * from events where wagon = $wagon)

select
    event_date, wording, name_ru as fault_ru, name_en as fault_en, repair as repair_kind, mileage_km, failure_class,
    status, if(is_danger_blank, null, is_dangerous) as is_dangerous, release_date, depot, decision_id, file, line,
    load_id, load_line, progress, date_precision
from located('own')
order by event_date, position
