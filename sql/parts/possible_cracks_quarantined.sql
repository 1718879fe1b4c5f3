-- One row a journal line in quarantine and critical part whose crack it names, or could name.
-- Needs: quarantined_rows, what can be read of each line in quarantine.
select distinct load_id, line, catalogue.part
from quarantined_rows
inner join loads using (load_id)
inner join catalogue on catalogue.critical and (is_unknown or list_contains(codes, catalogue.code))
where loads.kind = 'journal' and coalesce(event_date <= asked_as_of(), true)
