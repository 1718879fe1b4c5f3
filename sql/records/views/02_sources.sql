-- The records of each kind of file that count. pipelines/warehouse/records.py gives every stored row its `state`:
--   current    it is the record: a file's own row, or one that `is_derived` from several
--   merged     a file's row that went into a derived one
--   void       a file's row that is withdrawn, held in quarantine, or replaced by its fix
--   undone     no standing file tells it
-- Derived rows in other states cite a line that does not count: 'withdrawn'; 'twin', for a journal row that lost to
-- another line of its file; or the cause for which it is held in quarantine.
create or replace macro current_rows(versions) as table
    select * exclude (state, is_derived) from renumbered(versions)
    where state = 'current' and is_refreshed(fleet_id, wagon);

-- One row an event of which the latest file gives a milder finding than an earlier one, with what that file says.
create table softenings (
    fleet_id integer, wagon varchar, event_date date, position bigint, failure_class varchar, status varchar,
    is_dangerous boolean, needs_overhaul boolean
);
comment on table softenings is 'derived';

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
select * exclude (state, is_derived) from joints_rows
where state = 'current' and is_asked_fleet(fleet_id);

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
    stated.last_day as stated_to,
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
    anti join journal_rows as withdrawn
        on
            withdrawn.state = 'withdrawn' and reports.fleet_id = withdrawn.fleet_id and reports.wagon = withdrawn.wagon
            and reports.covered_from = withdrawn.event_date
    where is_refreshed(reports.fleet_id, reports.wagon)
)

select
    * exclude (covers) replace (
        if(covers = 'latest' and covered_from <= reported_on, covered_from, null) as covered_from
    )
from dated;

-- One row a standing load, with its place in the order in which files take effect.
create or replace view ordered_loads as
select *, row_number() over (order by batch_id, last_record nulls first, load_id) as file_order from stg_loads;

-- One row an accepted line of a standing sheet of fixes. Where sheets fix one line again, only the last `is_latest`.
create or replace view sheet_lines as
select fixes.*, load_id = max(load_id) over (partition by fixed_load_id, fixed_line) as is_latest
from fixes inner join stg_loads using (load_id)
where sheet_of is not null;

-- One row a line of a standing file, with the stored row that it tells, by `load_id` and `line`. The line is
-- `told_load_id` and `told_line`. It is its own source, unless it is a fix: that stands in for the line that it fixes.
create or replace macro tellings(stored_rows) as table
    with lines as not materialized (
        select *, load_id as told_load_id, line as told_line, null::date as repeated_on from query_table(stored_rows)
        union all
        select stored.*, repeats.load_id as told_load_id, repeats.line as told_line, repeats.reported_on as repeated_on
        from query_table(stored_rows) as stored
        inner join repeats on stored.load_id = repeats.old_load_id and stored.line = repeats.old_line
    )

    select
        lines.*, coalesce(fixed_load_id, told_load_id) as source_load_id, coalesce(fixed_line, told_line) as source_line
    from lines left join sheet_lines on lines.told_load_id = sheet_lines.load_id and lines.told_line = sheet_lines.line
    where told_load_id in (select stg_loads.load_id from stg_loads) and is_latest is not false;

-- One row a line of a journal file that counts, whether it stored its row or repeated it. A fix is of the file it
-- fixes.
create or replace view file_rows as
with counted as not materialized (
    select fleet_id, load_id, line, wagon, event_date, date_precision, wording_id from journal_rows
    where state in ('current', 'merged') and not is_derived and is_asked_fleet(fleet_id)
)

select fleet_id, source_load_id as load_id, source_line as line, wagon, event_date, date_precision, wording_id
from tellings('counted');
