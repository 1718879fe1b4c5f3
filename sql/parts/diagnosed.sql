-- One row a record of deep diagnostics done outside a planned repair, the latest first; or only those of $wagon.
select
    wagon, inspected_on, is_sound, inspected_by, depot, loaded_by, loaded_at, done.file, done.line, entry_id as load_id
from located('stg_diagnostics') as done inner join loads using (load_id)
where $wagon is null or wagon = $wagon
order by inspected_on desc, wagon
