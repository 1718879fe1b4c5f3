-- Changes one row a wagon of the load $load, which is now said to be a snapshot: it gets the report that a snapshot's
-- load would have stored. A load that has its reports keeps them.
insert into wagon_reports by name
select
    file_rows.fleet_id, load_id, wagon, arg_max(line, event_date) as line, max(event_date) as covered_from,
    any_value(last_date) as reported_on
from file_rows inner join loads using (load_id)
where load_id = $load and load_id not in (select wagon_reports.load_id from wagon_reports)
group by all
