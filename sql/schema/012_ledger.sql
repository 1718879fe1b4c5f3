-- The tables of rows become a ledger of what each file said. pipelines/warehouse/records.py derives what counts.
-- Needs: catalogue, wording_meanings and wording_faults, to tell which replaced events were accounted failures.

-- Files that were loaded together share a `batch_id`, and take effect in the order of their `last_record`.
-- `answers` is JSON: how a person said to read the file. A sheet of fixed rows is a `sheet_of` the load that it fixes.
-- An earlier load did not keep its own codes of repairs. A mapping that no code matches makes its sheets ask for them.
alter table loads add column batch_id integer;
alter table loads add column last_record date;
alter table loads add column answers varchar;
alter table loads add column sheet_of integer;
alter table loads drop column is_restatement;

update loads set batch_id = load_id, answers = '{}';

-- A sheet of fixed rows was once taken for a journal of its own.
update loads set covers = 'nothing'
where kind = 'journal' and contains(mapping, '"quarantine_ref"');

update loads set answers = '{"repair_codes": {"": "unplanned"}}'
where
    contains(mapping, '"repair"') and not contains(notes, '"load.whole_repair"') and load_id not in (
        select journal_rows.load_id from journal_rows inner join wordings using (wording_id)
        where regexp_full_match(wordings.repair_text, '\d+')
    );

update loads set answers = '{"repair_codes": ' || remembered_layouts.repair_codes || '}'
from remembered_layouts
where loads.mapping = remembered_layouts.mapping and remembered_layouts.repair_codes != '{}';

-- The date of the report that repeated the row.
alter table repeats add column reported_on date;

update repeats set reported_on = loads.last_date
from loads
where repeats.load_id = loads.load_id and list_contains(loads.columns, 'reported_on');

-- One row a rejected line, and the later load that gave it anew. `line` is that load's line, where it is known.
create table fixes (load_id integer not null, line bigint, fixed_load_id integer not null, fixed_line bigint not null);

insert into fixes
select mended_by, null as unknown_line, load_id, line from quarantine
where mended_by is not null;

-- `fixed_line` is set on a row that a sheet of fixes left as bad as it was: the line that it was meant to fix.
alter table quarantine drop column mended_by;
alter table quarantine add column fixed_line bigint;

-- What a file is like, for the gate to compare later files with; and beside a warning of the gate, what it compared.
create table load_profiles (
    load_id integer not null, measure varchar not null, field varchar not null, value double not null
);

alter table gate_results add column observed double;
alter table gate_results add column usual double;

-- One row a stored row of a record that a person has withdrawn. `entry_id` says who, when and why, and undoes it.
create table withdrawals (entry_id integer not null, load_id integer not null, line bigint not null);

-- A decision about a wording holds in `fleet_ids`. Earlier ones held everywhere, so they get the fleets that have it.
alter table decisions add column fleet_ids integer[];
alter table decisions add column needs_overhaul boolean;

update decisions
set
    fleet_ids = coalesce(
        if(fault_key is null, [fleet_id], null),
        (
            select list(distinct wordings.fleet_id) from wordings inner join wording_faults as faults using (wording_id)
            where faults.fault_key = decisions.fault_key
        ),
        []
    );

-- A number was once stored with the letters that a file put beside it, as in 'ПВ60109469'.
create temp macro digits_of(wagon) as regexp_replace(wagon, '^\D*(\d{8})\D*$', '\1');

create temp table lettered as
with named as (
    select wagon from journal_rows
    union all
    select wagon from wagons_rows
)

select distinct wagon from named
where wagon != digits_of(wagon);

update study_revisions
set
    roster = list_transform(roster, lambda wagon: digits_of(wagon)),
    definition = list_reduce(  -- noqa: PRS
        (select list(lettered.wagon) from lettered),
        lambda text, wagon: replace(text, '"' || wagon || '"', '"' || digits_of(wagon) || '"'),
        definition
    )
where exists (from lettered);

update journal_rows set wagon = digits_of(wagon)
where length(wagon) > 8;
update wagons_rows set wagon = digits_of(wagon)
where length(wagon) > 8;
update parts_rows set wagon = digits_of(wagon)
where length(wagon) > 8;
update restorations_rows set wagon = digits_of(wagon)
where length(wagon) > 8;
update wear_rows set wagon = digits_of(wagon)
where length(wagon) > 8;
update mileages_rows set wagon = digits_of(wagon)
where length(wagon) > 8;
update diagnostics_rows set wagon = digits_of(wagon)
where length(wagon) > 8;
update wheels_rows set wagon = digits_of(wagon)
where length(wagon) > 8;
update wagon_reports set wagon = digits_of(wagon)
where length(wagon) > 8;
update wagon_answers set wagon = digits_of(wagon)
where length(wagon) > 8;
update decisions set wagon = digits_of(wagon)
where length(wagon) > 8;

-- Warnings about mileages are now derived.
delete from doubts
where cause in ('mileage_falls', 'mileage_implausible');

-- Excel drops the zeros before a serial, so they are no part of what tells one part from another.
update parts_rows set part_key = regexp_replace(part_key, '^0+(.)', '\1')
where location is null and serial is not null;

-- Schema 3 stored an empty mark as "no". Such a "no" becomes a blank, and its line is marked as one that may hide a
-- mark.
insert into doubts
select journal_rows.load_id, journal_rows.line, 'mark_unknown' from journal_rows inner join loads using (load_id)
where loads.stores_blank_as_no and list_contains(loads.columns, 'is_dangerous') and not journal_rows.is_dangerous;

update journal_rows set is_dangerous = nullif(is_dangerous, false), needs_overhaul = nullif(needs_overhaul, false)
where load_id in (select loads.load_id from loads where loads.stores_blank_as_no);

alter table loads drop column stores_blank_as_no;

-- Each earlier version of an event, beside the one that took its place in the journal.
create temp table replaced as
with versions as (
    select journal_rows.*, wording_meanings.identity
    from journal_rows inner join wording_meanings using (wording_id)
    where superseded_by is distinct from load_id
),

accounted as (
    select wording_id from wording_faults left join catalogue on wording_faults.fault_key = catalogue.code
    where catalogue.status is distinct from 'not_accounted'
)

select
    old.*,
    new.event_date as new_date,
    new.wording_id as new_wording_id,
    (old.event_date, old.identity) != (new.event_date, new.identity) and not exists (
        select 1 from versions as again
        where
            again.superseded_by is null
            and (again.fleet_id, again.wagon, again.event_date, again.identity)
            = (old.fleet_id, old.wagon, old.event_date, old.identity)
    ) as is_other_event,
    old.is_dangerous or old.needs_overhaul or coalesce(
        old.status = 'accounted', old.failure_class in ('degradation', 'design', 'production'),
        old.wording_id in (from accounted)
    ) as is_accounted,
    (old.is_dangerous and new.is_dangerous is null) or (old.needs_overhaul and new.needs_overhaul is null)
    or (old.status = 'accounted' and new.status is null)
    or (old.failure_class in ('design', 'production') and new.failure_class is null) as is_mark_erased,
    -- A date in UTC was once stored a day early, and the next export put it right.
    old.identity = new.identity and old.event_date + 1 = new.event_date
    and old.load_id not in (select loads.load_id from loads where contains(loads.notes, '"intake.dates_in_utc"'))
    and new.load_id in (select loads.load_id from loads where contains(loads.notes, '"intake.dates_in_utc"'))
        as was_in_utc,
    exists (
        select 1 from decisions inner join versions as decided using (fleet_id, wagon, event_date, wording_id)
        where decisions.revoked_at is null and decided.position = old.position and old.identity = new.identity
    ) as is_redated_with_decision
from versions as old
inner join versions as new using (position)
where old.superseded_by is not null and new.superseded_by is null;

-- A failure that another event replaced, or whose mark was erased, counts again, and waits on Review.
insert into doubts
select load_id, line, 'restored' from replaced
where if(is_other_event, is_accounted and not was_in_utc and not is_redated_with_decision, is_mark_erased);

-- Any other event that was replaced stays away, as withdrawn by the load that replaced it. Its decision moves on.
insert into withdrawals
select superseded_by, load_id, line from replaced
anti join (select doubts.* from doubts where doubts.cause = 'restored') as restored using (load_id, line)
where is_other_event;

update decisions set event_date = replaced.new_date, wording_id = replaced.new_wording_id
from replaced semi join withdrawals using (load_id, line)
where
    (decisions.fleet_id, decisions.wagon, decisions.event_date, decisions.wording_id)
    = (replaced.fleet_id, replaced.wagon, replaced.event_date, replaced.wording_id);

drop table replaced;
drop table lettered;

-- A correction was stored with the columns that its file lacked filled in. They belong to the earlier file.
update journal_rows
set
    mileage_km = if(list_contains(loads.columns, 'mileage_km'), journal_rows.mileage_km, null),
    mileage_since_repair_km = if(list_contains(loads.columns, 'mileage_since_repair_km'), journal_rows.mileage_since_repair_km, null),
    failure_class = if(list_contains(loads.columns, 'failure_class'), journal_rows.failure_class, null),
    status = if(list_contains(loads.columns, 'status'), journal_rows.status, null),
    is_dangerous = if(list_contains(loads.columns, 'is_dangerous'), journal_rows.is_dangerous, null),
    needs_overhaul = if(list_contains(loads.columns, 'needs_overhaul'), journal_rows.needs_overhaul, null),
    repair_start_date = if(list_contains(loads.columns, 'repair_start_date'), journal_rows.repair_start_date, null),
    release_date = if(list_contains(loads.columns, 'release_date'), journal_rows.release_date, null),
    depot = if(list_contains(loads.columns, 'depot'), journal_rows.depot, null),
    model = if(list_contains(loads.columns, 'model'), journal_rows.model, null),
    maker = if(list_contains(loads.columns, 'maker'), journal_rows.maker, null)
from loads
where journal_rows.load_id = loads.load_id and journal_rows.position >> 32 != loads.load_id;

update wagons_rows
set
    model = if(list_contains(loads.columns, 'model'), wagons_rows.model, null),
    maker = if(list_contains(loads.columns, 'maker'), wagons_rows.maker, null),
    wagon_kind = if(list_contains(loads.columns, 'wagon_kind'), wagons_rows.wagon_kind, null),
    criterion = if(list_contains(loads.columns, 'criterion'), wagons_rows.criterion, null),
    mileage_km = if(list_contains(loads.columns, 'mileage_km'), wagons_rows.mileage_km, null),
    mileage_date = if(list_contains(loads.columns, 'mileage_date'), wagons_rows.mileage_date, null),
    last_repair_date = if(list_contains(loads.columns, 'last_repair_date'), wagons_rows.last_repair_date, null),
    observed_from = if(list_contains(loads.columns, 'observed_from'), wagons_rows.observed_from, null),
    observed_to = if(list_contains(loads.columns, 'observed_to'), wagons_rows.observed_to, null),
    former_number = if(list_contains(loads.columns, 'former_number'), wagons_rows.former_number, null),
    limit_km = if(list_contains(loads.columns, 'limit_km'), wagons_rows.limit_km, null),
    service_life_end = if(list_contains(loads.columns, 'service_life_end'), wagons_rows.service_life_end, null)
from loads
where wagons_rows.load_id = loads.load_id and wagons_rows.position >> 32 != loads.load_id;

-- `state` and the rows that are `is_derived` are no part of the ledger. They are worked out after every migration.
alter table journal_rows add column state varchar default 'current';
alter table journal_rows add column is_derived boolean default false;
alter table journal_rows drop column superseded_by;

alter table wagons_rows add column state varchar default 'current';
alter table wagons_rows add column is_derived boolean default false;
alter table wagons_rows drop column superseded_by;

alter table parts_rows add column state varchar default 'current';
alter table parts_rows add column is_derived boolean default false;
alter table parts_rows drop column superseded_by;

alter table restorations_rows add column state varchar default 'current';
alter table restorations_rows add column is_derived boolean default false;
alter table restorations_rows drop column superseded_by;

alter table wear_rows add column state varchar default 'current';
alter table wear_rows add column is_derived boolean default false;
alter table wear_rows drop column superseded_by;

alter table joints_rows add column state varchar default 'current';
alter table joints_rows add column is_derived boolean default false;
alter table joints_rows drop column superseded_by;

alter table mileages_rows add column state varchar default 'current';
alter table mileages_rows add column is_derived boolean default false;
alter table mileages_rows drop column superseded_by;

alter table diagnostics_rows add column state varchar default 'current';
alter table diagnostics_rows add column is_derived boolean default false;
alter table diagnostics_rows drop column superseded_by;

alter table wheels_rows add column state varchar default 'current';
alter table wheels_rows add column is_derived boolean default false;
alter table wheels_rows drop column superseded_by;
