-- Every price that was set for a fleet's kind of repair: 'unplanned', 'depot' or 'overhaul'. The latest stands.
create table prices (
    fleet_id integer not null,
    revision integer not null,
    repair varchar not null,
    price double not null,
    set_at timestamp not null,
    set_by varchar not null
);
