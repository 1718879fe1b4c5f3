-- One row a restoration (annex Е), by date.
select wagon, build_date, event_date, release_date, hours, depot, scope, parts_used, file, line
from located('watched_restorations')
order by event_date, wagon, line
