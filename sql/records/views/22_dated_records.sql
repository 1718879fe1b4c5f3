-- Where the records end shows in their last half year, and a few strays. So only the journals' last 366 days with a
-- record are looked at, and a year more for the rows that are dated by their year.
create or replace macro recent_from() as (
    select coalesce(min(first_day) - 366, day_zero()) from (
        select distinct first_day from file_days inner join stg_loads using (load_id)
        where covers != 'nothing'
        order by first_day desc
        limit 1 offset 365
    ) as earliest
);

-- One row a recent date in the fleet's records. pipelines/methods/records/ending.py finds from them where the
-- records end.
-- `weight` says what a date can do:
--   tells   the as-of date reaches it, unless it is a stray
--   shows   it shows how far the records go, and may let a journal reach it
--   none    it is a separate fact, such as a study's finding, in a fleet that has a journal or a snapshot
create or replace view dated_records as
with journal_days as (
    select distinct loads.fleet_id, last_day from file_days inner join stg_loads as loads using (load_id)
    where covers != 'nothing'
),

dated as (
    select
        fleet_id, wagon, load_id, line, last_day_of(event_date, date_precision) as day,
        if(
            (fleet_id, day) in (from journal_days) or fleet_id not in (select journal_days.fleet_id from journal_days),
            'tells', 'none'
        ) as weight
    from stg_journal
    where event_date >= recent_from()
    union all
    select fleet_id, wagon, load_id, line, reported_on as day, 'tells' as weight from stg_reports
    union all
    select fleet_id, wagon, load_id, line, event_date as day, 'tells' as weight from stg_wheels
    union all
    select fleet_id, wagon, load_id, line, event_date as day, 'tells' as weight from stg_wear
    union all
    select fleet_id, wagon, load_id, line, event_date as day, 'tells' as weight from stg_restorations
    union all
    select fleet_id, wagon, load_id, line, greatest(mileage_date, reported_on) as day, 'tells' as weight
    from stg_mileages
    union all
    select fleet_id, wagon, load_id, line, last_repair_date as day, 'tells' as weight from stg_wagons
    union all
    select fleet_id, wagon, load_id, line, mileage_date as day, 'shows' as weight from stg_wagons
    union all
    -- Where only some wagons have this date, it is that of their sale.
    select fleet_id, wagon, load_id, line, observed_to as day, 'shows' as weight from stg_wagons
    qualify 2 * count(observed_to) over (partition by fleet_id) > count(*) over (partition by fleet_id)
)

-- A row that is dated by month may be loaded before the month is over.
select * replace (least(day, (select max(loaded_on) from stg_loads)) as day) from dated
where day is not null;
