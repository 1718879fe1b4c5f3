-- One row a load: the file that a row's `load_id` and `line` point into.
create or replace view load_files as
select
    load_id,
    file
from loads;

-- One row a line in quarantine that no standing load has fixed. A row that is held for what another file says has no
-- `cells`. A line that later exports repeat stays fixed, and `is_open` only as the latest copy. So does a line that a
-- sheet left as bad as it was, only as the original.
create or replace view waiting_lines as
with standing as (
    select load_id, fleet_id, headings, sheet_of from loads
    where undone_at is null
),

fixed as (
    select distinct fixed_load_id, fixed_line from fixes
    where
        load_id in (select standing.load_id from standing)
        or (load_id, line) in (select (old_load_id, old_line) from repeats semi join standing using (load_id))
),

rejected as (
    select
        fleet_id, load_id, line, cause, heading, cell, cells,
        quarantine.fixed_line is null and load_id = max(load_id) over copies as is_open
    from quarantine
    inner join standing using (load_id)
    left join fixed
        on
            fixed_load_id = if(quarantine.fixed_line is null, load_id, sheet_of)
            and fixed.fixed_line = coalesce(quarantine.fixed_line, line)
    window copies as (partition by fleet_id, headings, cells, quarantine.fixed_line)
    -- Within one file, two bad lines that are alike may be two events.
    qualify fixed_load_id is null and coalesce(max(fixed_load_id) over copies = load_id, true)
)

select * from rejected  -- noqa: AM07
union all by name
select fleet_id, load_id, line, state as cause, true as is_open from journal_rows as held
anti join fixed on held.load_id = fixed.fixed_load_id and held.line = fixed.fixed_line
where state in ('before_registered_build', 'two_build_dates');

create or replace view open_quarantine as
select * exclude (is_open) from waiting_lines
where is_open;

-- `loads`, with the quarantine as it is now. A line that another load has fixed was added by that load, and is known
-- here. A row that is held is not added until it is let go. In a sheet of fixes, it was most likely known.
create or replace view counted_loads as
with waiting as (
    select load_id, count(cells) as rejected, count(*) - count(cells) as held from waiting_lines
    group by load_id
),

changes as (
    select
        load_id, coalesce(held, 0) as held, if(undone_at is null, rows_quarantined - coalesce(rejected, 0), 0) as fixed,
        least(rows_added, greatest(0, coalesce(held, 0) - if(sheet_of is null, 0, rows_known))) as not_added
    from loads left join waiting using (load_id)
)

select
    loads.* replace (
        loads.rows_quarantined - fixed + held as rows_quarantined,
        loads.rows_added - not_added as rows_added,
        loads.rows_known + fixed - (held - not_added) as rows_known
    )
from loads inner join changes using (load_id);
