-- The current rows of each kind of file.

create or replace view stg_journal as
select * exclude (superseded_by) from refreshed('journal_rows')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_wagons as
select * exclude (superseded_by) from refreshed('wagons_rows')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_parts as
select * exclude (superseded_by) from parts_rows
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_restorations as
select * exclude (superseded_by) from refreshed('restorations_rows')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_wear as
select * exclude (superseded_by) from refreshed('wear_rows')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_joints as
select * exclude (superseded_by) from joints_rows
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_mileages as
select * exclude (superseded_by) from refreshed('mileages_rows')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_diagnostics as
select * exclude (superseded_by) from refreshed('diagnostics_rows')
where superseded_by is null and is_asked_fleet(fleet_id);

create or replace view stg_loads as
select * from loads
where undone_at is null and is_asked_fleet(fleet_id);

create or replace view stg_reports as
select * from refreshed('wagon_reports')
where is_asked_fleet(fleet_id) and load_id in (select stg_loads.load_id from stg_loads);
