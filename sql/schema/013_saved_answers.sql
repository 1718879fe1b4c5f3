-- How to read a file is remembered for a fleet, answer by answer, and goes when the load that gave it is undone.

-- One row a time that a person answered something about the files of one `kind` with these `headings`.
-- `topic` is 'kind', 'date_order', 'repair' or 'is_snapshot'; or 'column' or 'repair_code', of which `subject` says
-- which. The highest `answer_id` stands, and a null `value` takes the answer back. `entry_id` is the load by which it
-- is undone.
create table saved_answers (
    answer_id integer not null,
    entry_id integer,
    fleet_id integer not null,
    kind varchar not null,
    headings varchar[] not null,
    topic varchar not null,
    subject varchar not null,
    value varchar
);

-- Earlier answers held everywhere, so each fleet that loaded such a file keeps them. They were given with its last file
-- that was read without them. Where all those files are undone, only the meanings of the columns stay.
insert into saved_answers by name
with owners as (
    select
        signature, loads.fleet_id, layouts.kind, loads.headings,
        coalesce(
            max(entry_id) filter (where undone_at is null and not contains(notes, '"intake.mapping_remembered"')),
            min(entry_id) filter (where undone_at is null)
        ) as entry_id
    from remembered_layouts as layouts
    inner join loads on list_sort(loads.headings) = list_sort(json_keys(layouts.mapping))
    group by all
),

answers as (
    select signature, 'column' as topic, unnest(map_entries(mapping::json::map (varchar, varchar))) as pair
    from remembered_layouts
    union all
    select signature, 'repair_code' as topic, unnest(map_entries(repair_codes::json::map (varchar, varchar))) as pair
    from remembered_layouts
    union all
    select
        signature, unnest(['date_order', 'repair', 'is_snapshot']) as topic,
        { 'key': '', 'value': unnest([date_order, repair, is_snapshot::varchar]) } as pair
    from remembered_layouts
)

select
    owners.* exclude (signature), topic, struct_extract(pair, 'key') as subject, struct_extract(pair, 'value') as value,
    row_number() over (order by entry_id nulls first, fleet_id, signature, topic, pair) as answer_id
from owners inner join answers using (signature)
where struct_extract(pair, 'value') is not null and (entry_id is not null or topic = 'column');

drop table remembered_layouts;

-- A confirmation vouches for one file as it stands. Later files take nothing from it.
alter table stated_coverage add column is_confirmation boolean default false;

-- A row whose entry is older than its load was taken over from an earlier file. That was wrong for "nothing".
update stated_coverage set covers = null
where entry_id < load_id and covers = 'nothing' and entry_id not in (
    select loads.entry_id from loads
    where loads.load_id = stated_coverage.load_id
);

-- One row a deleted fleet: the highest numbers then in use. An old sheet may cite them, so none comes again.
create table spent_numbers (last_load_id integer not null, last_decision_id integer not null);
