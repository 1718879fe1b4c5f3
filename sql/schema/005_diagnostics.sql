-- Deep diagnostics done outside a planned repair. `is_sound` is false where they found a part unfit.
create table diagnostics_rows (
    fleet_id integer not null,
    load_id integer not null,
    line bigint not null,
    position bigint not null,
    superseded_by integer,
    wagon varchar not null,
    inspected_on date not null,
    inspected_by varchar,
    is_sound boolean,
    depot varchar
);
