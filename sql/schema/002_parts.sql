-- Parts passports. `part_key` is the serial, or for a part without one, its date and place among its like.
create table parts_rows (
    fleet_id integer not null,
    load_id integer not null,
    line bigint not null,
    position bigint not null,
    superseded_by integer,
    wagon varchar not null,
    part varchar not null,
    part_key varchar not null,
    made_date date not null,
    serial varchar,
    maker varchar,
    fitted_date date,
    removed_date date,
    removal_reason varchar
);
