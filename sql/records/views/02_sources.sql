-- The current rows of each kind of file: those that no later row has superseded.
create or replace macro current_rows(versions) as table
    select * exclude (superseded_by) from renumbered(versions)
    where superseded_by is null and is_refreshed(fleet_id, wagon);

create or replace view stg_journal as from current_rows('journal_rows');
create or replace view stg_parts as from current_rows('parts_rows');
create or replace view stg_restorations as from current_rows('restorations_rows');
create or replace view stg_wear as from current_rows('wear_rows');
create or replace view stg_mileages as from current_rows('mileages_rows');
create or replace view stg_diagnostics as from current_rows('diagnostics_rows');
create or replace view stg_wheels as from current_rows('wheels_rows');

-- A register that lists a wagon under its new number replaces the row with the old one.
create or replace view stg_wagons as
with latest as not materialized (
    select register.* from wagons_rows as register
    anti join renumberings
        on register.fleet_id = renumberings.fleet_id and register.wagon = renumberings.former_number and is_replaced
)

from current_rows('latest');

create or replace view stg_joints as
select * exclude (superseded_by) from joints_rows
where superseded_by is null and is_asked_fleet(fleet_id);

-- What a person has stated takes the place of what the load took the file for. No record is later than `loaded_on`.
create or replace view stg_loads as
select
    loads.* replace (
        coalesce(replace(stated.covers, 'all', 'journal'), loads.covers) as covers,
        if(coalesce(stated.covers, loads.covers) = 'latest', coalesce(stated.last_day, last_date), last_date)
            as last_date
    ),
    loads.last_date as last_row_date,
    stated.first_day as stated_from,
    loads.loaded_at::date + 1 as loaded_on
from loads
left join stated_parts as stated on loads.load_id = stated.load_id
where loads.undone_at is null and is_asked_fleet(loads.fleet_id);

-- A report covers time only while its file is said to give each wagon's latest stop, and only within the stated days.
create or replace view stg_reports as
with dated as (
    select
        reports.* replace (
            if(reports.reported_on = loads.last_row_date, loads.last_date, least(reports.reported_on, loads.last_date))
                as reported_on,
            if(reports.covered_from < loads.stated_from, loads.stated_from, reports.covered_from) as covered_from
        ),
        loads.covers
    from renumbered('wagon_reports') as reports
    inner join stg_loads as loads on reports.load_id = loads.load_id
    where is_refreshed(reports.fleet_id, reports.wagon)
)

select
    * exclude (covers) replace (
        if(covers = 'latest' and covered_from <= reported_on, covered_from, null) as covered_from
    )
from dated;

-- One row a line of a journal file: those that it stored, and those that only repeated a stored row.
create or replace view file_rows as
select fleet_id, load_id, line, wagon, event_date, date_precision from journal_rows
where is_asked_fleet(fleet_id)
union all
select stored.fleet_id, repeats.load_id, repeats.line, stored.wagon, stored.event_date, stored.date_precision
from repeats
inner join journal_rows as stored on repeats.old_load_id = stored.load_id and repeats.old_line = stored.line
where is_asked_fleet(stored.fleet_id);

-- Schema 3 stored an empty mark of danger or of overhaul as "no". In its loads a "no" is therefore unknown.
create or replace macro known_mark(mark, stores_blank_as_no) as if(mark or not stores_blank_as_no, mark, null);

-- One row a version of a journal row, with what makes two rows tell of the same thing.
create or replace view identified_journal_rows as
select
    journal_rows.* replace (
        known_mark(is_dangerous, stores_blank_as_no) as is_dangerous,
        known_mark(needs_overhaul, stores_blank_as_no) as needs_overhaul
    ),
    identity,
    stores_blank_as_no as has_old_marks
from journal_rows inner join wording_meanings using (wording_id) left join loads using (load_id);
