-- Schema 3 stored an empty mark of danger or of overhaul as "no". In its loads a "no" is therefore unknown.
create or replace macro stores_blank_as_no(any_load_id) as
list_contains((select coalesce(list(old.load_id), []) from loads as old where old.stores_blank_as_no), any_load_id);

create or replace macro known_mark(mark, any_load_id) as if(mark or not stores_blank_as_no(any_load_id), mark, null);
