-- One row a load: the file that a row's `load_id` and `line` point into.
create or replace view load_files as
select
    load_id,
    file
from loads;

-- One row a rejected line that still counts: its load stands, and no later load has brought it back.
create or replace view open_quarantine as
select
    loads.fleet_id,
    quarantine.*
from quarantine
inner join loads on quarantine.load_id = loads.load_id
where loads.undone_at is null and quarantine.mended_by is null;
