-- One row an event of a journal that the newest journal to cover its day lacks; with $load, that this one lacks.
-- A file that has the wagon in a rejected line may have the event there, and lacks nothing of that wagon.
with journals as (
    select load_id, file, file_order, statements.wagons, branch, first_day, last_day
    from statements inner join ordered_loads using (fleet_id, load_id)
    where statements.covers = 'all' and coalesce(load_id = $load, true)
),

earliest as (
    select min(first_date) as first_date from file_spans inner join ordered_loads using (load_id)
    where file_order < (select max(journals.file_order) from journals)
),

days as (
    select
        load_id,
        unnest(generate_series(greatest(first_day, first_date), last_day, interval 1 day))::date as event_date
    from journals cross join earliest
    where first_date is not null
),

newest as (
    select event_date, load_id as newer_id, file as newer_file, file_order as newer_order, journals.wagons
    from days inner join journals using (load_id)
    qualify row_number() over (partition by event_date, journals.wagons, branch order by file_order desc) = 1
),

earlier as materialized (
    select journal.*, identity, newer_id, newer_file, newest.wagons
    from stg_journal as journal
    inner join newest using (event_date)
    inner join ordered_loads as cited on journal.load_id = cited.load_id
    inner join ordered_loads as source on coalesce(cited.sheet_of, cited.load_id) = source.load_id
    inner join wording_meanings using (wording_id)
    where source.covers = 'journal' and source.file_order < newer_order
),

told as (
    select load_id as newer_id, wagon, event_date, identity
    from renumbered('file_rows') inner join wording_meanings using (wording_id)
    where wagon in (select earlier.wagon from earlier) and load_id in (select newest.newer_id from newest)
),

rejected as (
    select load_id as newer_id, regexp_extract(unnest(cells), '\d{8}') as wagon from quarantine
    where load_id in (select newest.newer_id from newest)
)

select position, max(newer_file) as newer_file from earlier
anti join told using (newer_id, wagon, event_date, identity)
anti join rejected using (newer_id, wagon)
where wagons = 'fleet' or (newer_id, wagon) in (select (named.newer_id, named.wagon) from told as named)
group by position
