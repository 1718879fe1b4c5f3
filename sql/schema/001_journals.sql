-- Fleets, their loads, journals and registers, and what people decided about them. Times are UTC.

create table warehouse_state (schema_version integer not null, fingerprint varchar not null);
insert into warehouse_state values (0, '');

-- `origin` is 'user', or says what kind of example the fleet is.
create table fleets (fleet_id integer not null, name varchar not null, origin varchar not null);

-- One row a table in a file. `columns` are the stored columns that it gave; `notes` are messages, as JSON.
create table loads (
    load_id integer not null,
    fleet_id integer not null,
    kind varchar not null,
    file varchar not null,
    sheet varchar not null,
    sha256 varchar not null,
    headings varchar[] not null,
    columns varchar[] not null,
    mapping varchar not null,
    is_restatement boolean not null,
    rows_added bigint not null,
    rows_updated bigint not null,
    rows_known bigint not null,
    rows_quarantined bigint not null,
    notes varchar not null,
    loaded_at timestamp not null,
    loaded_by varchar not null,
    undone_at timestamp,
    undone_by varchar
);

-- Rejected rows, with their cells as written. `mended_by` is the load that brought the row back.
create table quarantine (
    load_id integer not null,
    line bigint not null,
    cause varchar not null,
    heading varchar not null,
    cell varchar not null,
    cells varchar[] not null,
    mended_by integer
);

-- Rows that were loaded with a warning.
create table doubts (load_id integer not null, line bigint not null, cause varchar not null);

-- One row a load and expectation.
create table gate_results (
    load_id integer not null,
    cause varchar not null,
    field varchar not null,
    expectation varchar not null,
    checked bigint not null,
    unexpected bigint not null
);

-- Lines that repeated a stored row. If that row's load is taken back, they keep it alive.
create table repeats (
    load_id integer not null,
    line bigint not null,
    old_load_id integer not null,
    old_line bigint not null
);

create table wordings (
    wording_id integer not null,
    fault_text varchar not null,
    fault_codes varchar not null,
    repair_text varchar not null
);

-- Every version of every record. A row is current while `superseded_by`, a load, is null.
create table journal_rows (
    fleet_id integer not null,
    load_id integer not null,
    line bigint not null,
    position bigint not null,
    superseded_by integer,
    wagon varchar not null,
    event_date date not null,
    wording_id integer not null,
    build_date date,
    mileage_km bigint,
    mileage_since_repair_km bigint,
    failure_class varchar,
    status varchar,
    is_dangerous boolean,
    needs_overhaul boolean,
    repair_start_date date,
    release_date date,
    depot varchar,
    model varchar,
    maker varchar
);

create table wagons_rows (
    fleet_id integer not null,
    load_id integer not null,
    line bigint not null,
    position bigint not null,
    superseded_by integer,
    wagon varchar not null,
    build_date date not null,
    model varchar,
    maker varchar,
    wagon_kind varchar,
    criterion varchar,
    mileage_km bigint,
    mileage_date date,
    last_repair_date date,
    observed_from date,
    observed_to date
);

-- About a wording in every fleet (`fault_key` is set), or about one event (`wagon` is set). The latest stands.
create table decisions (
    decision_id integer not null,
    fault_key varchar,
    fleet_id integer,
    wagon varchar,
    event_date date,
    wording_id integer,
    subject varchar not null,
    code varchar,
    failure_class varchar,
    status varchar,
    is_dangerous boolean,
    reason varchar not null,
    decided_at timestamp not null,
    decided_by varchar not null,
    revoked_at timestamp,
    revoked_by varchar
);

-- How to read a header that a person has mapped. `mapping` is JSON, from heading to field.
create table remembered_layouts (
    signature varchar not null,
    kind varchar not null,
    mapping varchar not null,
    date_order varchar
);
