-- The current rows of each kind of file.

create or replace view stg_journal as
select * exclude (superseded_by) from refreshed_and_renumbered('journal_rows')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_wagons as
with latest as not materialized (
    select register.* from refreshed('wagons_rows') as register
    anti join renumberings
        on register.fleet_id = renumberings.fleet_id and register.wagon = renumberings.former_number and is_replaced
)

select * exclude (superseded_by) from renumbered('latest')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_parts as
select * exclude (superseded_by) from renumbered('parts_rows')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_restorations as
select * exclude (superseded_by) from refreshed_and_renumbered('restorations_rows')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_wear as
select * exclude (superseded_by) from refreshed_and_renumbered('wear_rows')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_joints as
select * exclude (superseded_by) from joints_rows
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_mileages as
select * exclude (superseded_by) from refreshed_and_renumbered('mileages_rows')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_diagnostics as
select * exclude (superseded_by) from refreshed_and_renumbered('diagnostics_rows')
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
    from refreshed_and_renumbered('wagon_reports') as reports
    inner join stg_loads as loads on reports.load_id = loads.load_id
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
