-- Restorations, wear, rail joints, and saved tests.

create table restorations_rows (
    fleet_id integer not null,
    load_id integer not null,
    line bigint not null,
    position bigint not null,
    superseded_by integer,
    wagon varchar not null,
    event_date date not null,
    build_date date,
    release_date date,
    hours double,
    depot varchar,
    scope varchar,
    parts_used varchar
);

create table wear_rows (
    fleet_id integer not null,
    load_id integer not null,
    line bigint not null,
    position bigint not null,
    superseded_by integer,
    wagon varchar not null,
    event_date date not null,
    part_group varchar not null,
    location varchar not null,
    size_mm double not null,
    mileage_km bigint,
    nominal_mm double,
    limit_mm double
);

create table joints_rows (
    fleet_id integer not null,
    load_id integer not null,
    line bigint not null,
    position bigint not null,
    superseded_by integer,
    object varchar not null,
    million_tonnes double not null,
    result varchar not null
);

-- Every saved revision of a study; the latest stands. `definition` is JSON, and `roster` lists wagons by object number.
create table study_revisions (
    name varchar not null,
    revision integer not null,
    fleet_id integer not null,
    definition varchar not null,
    roster varchar[] not null,
    closed_on date,
    saved_at timestamp not null,
    saved_by varchar not null
);

-- A closed study's documents, inputs and result, as they were made. They are never made again.
create table frozen_files (study varchar not null, name varchar not null, content blob not null);
