-- What people have said about the records. `entry_id` is the load that says who and when, and by which it is undone.

-- One row a time that a person said what the load `load_id` covers. A null leaves that part as it was.
-- `covers` is 'all', 'planned', 'latest' or 'nothing'. `first_day` is 1950-01-01 for "from build".
-- `wagons` is 'fleet', 'branch' or 'named'.
create table stated_coverage (
    entry_id integer not null,
    load_id integer not null,
    covers varchar,
    first_day date,
    last_day date,
    wagons varchar
);

-- One row an answer about a wagon: 'sold', 'bought' or 'parked' on `answer_date`, 'complete' up to it, 'not_ours', or
-- 'renumbered' to `new_number`.
create table wagon_answers (
    entry_id integer not null,
    fleet_id integer not null,
    wagon varchar not null,
    answer varchar not null,
    answer_date date,
    new_number varchar
);

-- One row an answer to a question about some days: their records are 'complete', or 'missing'.
create table period_answers (
    entry_id integer not null,
    fleet_id integer not null,
    kind varchar not null,
    branch integer not null,
    first_day date not null,
    last_day date not null,
    answer varchar not null
);

alter table wagons_rows add column former_number varchar;

-- Schema 3 stored an empty mark of danger or of overhaul as "no", so in its loads a "no" may have been a blank.
-- A store that schema 7 has upgraded still shows which they are: only later loads list `build_precision`.
alter table loads add column stores_blank_as_no boolean default false;

update loads set stores_blank_as_no = true
where
    list_has_any(columns, ['is_dangerous', 'needs_overhaul'])
    -- The program itself wrote the examples and a study's findings, and left no blank in them.
    and fleet_id in (select fleets.fleet_id from fleets where fleets.origin = 'user')
    and headings != ['wagon', 'event_date', 'code_1', 'mileage_km', 'fault', 'is_dangerous', 'needs_overhaul']
    and load_id < (
        select coalesce(min(later.load_id), 2147483647) from loads as later
        where list_contains(later.columns, 'build_precision')
    )
    and (
        (select warehouse_state.schema_version <= 3 from warehouse_state)
        or exists (
            select 1 from loads as earlier
            where
                earlier.kind in ('journal', 'wagons')
                and list_contains(earlier.columns, 'build_date')
                and not list_contains(earlier.columns, 'build_precision')
                and earlier.load_id not in (select line_origins.load_id from line_origins)
        )
    );
