-- What each load covers, and the railway's own reports.

-- Loads with one `entry_id` are one entry in the history, and are undone together.
-- `covers` is 'journal' (every stop of its time), 'latest' (each wagon's latest stop), 'planned' (planned repairs
-- alone) or 'nothing'. `last_date` is the latest day that the load tells of.
alter table loads add column entry_id integer;
alter table loads add column covers varchar;
alter table loads add column last_date date;

-- `date_precision` is 'month' or 'year' where `event_date` is only the first day of one.
-- `progress` is 'waiting' (the repair has not begun), 'open' (not released), 'cancelled' (released without repair) or
-- 'ended' (dated by its end). `reported_on` is the date of the snapshot or report that the row came from.
alter table journal_rows add column date_precision varchar;
alter table journal_rows add column progress varchar;
alter table journal_rows add column reported_on date;
alter table parts_rows add column location varchar;
alter table parts_rows add column reported_on date;

-- One row a wagon in a snapshot or a report. Its stops are known from `covered_from` to `reported_on`.
create table wagon_reports (
    fleet_id integer not null,
    load_id integer not null,
    line bigint not null,
    wagon varchar not null,
    reported_on date not null,
    covered_from date,
    build_date date,
    build_year integer,
    last_repair_date date,
    next_repair_date date,
    next_repair_kind varchar,
    mileage_date date,
    mileage_since_repair_km bigint,
    limit_km bigint,
    left_km bigint
);

create table mileages_rows (
    fleet_id integer not null,
    load_id integer not null,
    line bigint not null,
    position bigint not null,
    superseded_by integer,
    wagon varchar not null,
    mileage_date date not null,
    mileage_since_repair_km bigint,
    limit_km bigint,
    left_km bigint,
    is_out_of_service boolean,
    wagon_kind varchar,
    reported_on date
);

-- A load of reports numbers its rows straight through. This gives each its own file, and its line there.
create table line_origins (
    load_id integer not null,
    line bigint not null,
    file varchar not null,
    file_line bigint not null
);

-- `repair_codes` is JSON, from a column's own code to a kind of repair.
alter table remembered_layouts add column repair varchar;
alter table remembered_layouts add column repair_codes varchar;
alter table remembered_layouts add column is_snapshot boolean;

-- Earlier loads get what a load now finds out, as far as their stored rows show it.
create temp table told as
select
    load_id,
    line,
    * exclude (load_id, line)
from journal_rows
union all
select
    repeats.load_id,
    repeats.line,
    journal_rows.* exclude (load_id, line)
from repeats
inner join journal_rows on repeats.old_load_id = journal_rows.load_id and repeats.old_line = journal_rows.line;

create temp table found as
with placed as (
    select
        *,
        event_date = max(event_date) over (partition by load_id, wagon) as is_last
    from told
)

select
    loads.load_id,
    max(greatest(told.event_date, told.repair_start_date, told.release_date)) as last_date,
    list_has_all(any_value(loads.headings), ['NOM_VAG', 'DATE_NEISP'])
    and list_has_any(any_value(loads.headings), ['DATE_ZAP', 'DATE_PL_REM'])
    and count(distinct told.wagon) >= 0.95 * count(*) as is_snapshot,
    count(*) >= 12 and count(distinct told.event_date) >= 3 and max(day(told.event_date)) = 1 as is_by_month,
    list_contains(any_value(loads.columns), 'release_date') and 2 * count(told.release_date) >= count(*)
    and avg(told.is_last::integer) filter (where told.release_date is null) >= 0.5 as has_releases,
    list_contains(any_value(loads.columns), 'repair_start_date') and 2 * count(told.repair_start_date) >= count(*)
        as has_starts
from loads
inner join placed as told on loads.load_id = told.load_id
group by loads.load_id;

update loads set entry_id = load_id, covers = if(kind in ('journal', 'wear'), 'journal', 'nothing');

update loads set last_date = found.last_date, covers = if(found.is_snapshot, 'latest', 'journal')
from found
where loads.load_id = found.load_id;

update loads set
    last_date = (
        select max(rows.event_date) from restorations_rows as rows
        where rows.load_id = loads.load_id
    )
where kind = 'restorations';

update journal_rows
set
    date_precision = if(found.is_by_month, 'month', null),
    reported_on = if(found.is_snapshot, found.last_date, null),
    progress = case
        when journal_rows.release_date is not null or not coalesce(found.has_releases, false) then null
        when journal_rows.repair_start_date is null and found.has_starts then 'waiting'
        else 'open'
    end
from found
where
    journal_rows.load_id = found.load_id
    and (found.is_by_month or found.is_snapshot or (found.has_releases and journal_rows.release_date is null));

insert into wagon_reports by name
select
    told.fleet_id,
    told.load_id,
    told.wagon,
    found.last_date as reported_on,
    arg_max(told.line, told.event_date) as line,
    max(told.event_date) as covered_from
from told
inner join found on told.load_id = found.load_id
where found.is_snapshot
group by all;

drop table told;
drop table found;
