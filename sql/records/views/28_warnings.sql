-- One row a line and what it warns of: what its own file showed when it was loaded, and what the records show now.
create or replace view warnings as
select load_id, line, cause from doubts
where cause not in ('mileage_falls', 'mileage_implausible')
union all
select load_id, line, cause from unsound_readings;
