-- One row a wagon and day on which it went to a planned repair, or was uncoupled for an unplanned one; with the stops
-- before and after it. `repair_weight` is 1 for a planned repair of no stated kind, 2 a depot repair, 3 an overhaul.
-- An uncoupling has weight 0. A stop known only by month or year has the `first_day` of that time, and its `event_date`
-- is the middle. `since_km` is the mileage since the last planned repair. `is_journaled` if a journal records the stop.
-- `partial_loads` are the files of events that are no whole journal: snapshots, and files stated to cover nothing.
with partial_loads as (
    select load_id from stg_loads
    where kind = 'journal' and covers != 'journal'
),

journal_loads as (
    select load_id from stg_loads
    where covers = 'journal'
),

partly_told as (
    select wagon, event_date, position from stg_journal
    where load_id in (from partial_loads)
),

-- Events whose record cites a partial load, though a journal has that day of the wagon too.
also_journaled as (
    select position from renumbered('file_rows')
    inner join partly_told using (wagon, event_date)
    where load_id in (from journal_loads)
),

by_month as (
    select * from events
    where date_precision is not null
),

-- A snapshot gives the day of a stop that a journal has by its month. It is one stop, and stays the journal's.
dated_by_snapshot as (
    select events.position from events
    inner join by_month using (fleet_id, wagon)
    where
        events.is_planned = by_month.is_planned
        and events.load_id in (from partial_loads)
        and events.date_precision is null
        and not is_in_repair(events.progress)
        and events.event_date between by_month.event_date and last_day_of(by_month.event_date, by_month.date_precision)
),

recorded as not materialized (
    select
        fleet_id,
        wagon,
        coalesce(stop_date, event_date) as first_day,
        date_precision,
        (case repair when 'planned' then 1 when 'depot' then 2 when 'overhaul' then 3 else 0 end)::tinyint
            as repair_weight,
        mileage_km::integer as mileage_km,
        mileage_since_repair_km::integer as since_km,
        release_date,
        progress,
        wording_id,
        depot,
        load_id not in (from partial_loads) or position in (from also_journaled) as is_journaled,
        is_planned,
        -- Of a day's rows, the first that names a known fault speaks for the stop; else the first that names any.
        (case when not has_fault then 2 when code is null then 1 else 0 end)::tinyint as vagueness,
        position
    from events
    left join echoes using (fleet_id, wagon, position, event_date)
    where (is_planned or has_fault or repair = 'unplanned') and position not in (from dated_by_snapshot)
),

-- Only to spare memory: few days have several rows, and the others need no grouping.
crowded as (
    select hash(wagon, event_date) as day_key from stg_journal
    group by all
    having count(*) > 1
    union all
    select hash(wagon, stop_date) as day_key from echoes
),

days as (
    select * exclude (is_planned, vagueness, position) from recorded
    where hash(wagon, first_day) not in (from crowded)
    union all by name
    select
        fleet_id,
        wagon,
        first_day,
        date_precision,
        max(columns(['repair_weight', 'mileage_km', 'since_km', 'release_date', 'is_journaled'])),
        -- A row with no progress is of a finished stop, and speaks for the day. Else 'open' wins over 'waiting'.
        if(count(progress) = count(*), min(progress), null) as progress,
        arg_min(wording_id, (vagueness, position)) as wording_id,
        min(depot) as depot
    from recorded
    where hash(wagon, first_day) in (from crowded)
    group by fleet_id, wagon, first_day, date_precision, is_planned and date_precision is not null
)

select
    *,
    middle_of(first_day, date_precision) as event_date,
    repair_weight > 0 as is_planned,
    lag(middle_of(first_day, date_precision)) over along as previous_date,
    lag(repair_weight > 0) over along as was_planned,
    lag(date_precision is not null, 1, false) over along as was_imprecise,
    lag(mileage_km) over along as previous_km,
    lag(if(repair_weight > 0, 0, since_km)) over along as previous_since_km,
    lead(middle_of(first_day, date_precision)) over along as next_date,
    lead(repair_weight > 0) over along as is_next_planned
from days
window along as (partition by wagon order by middle_of(first_day, date_precision), repair_weight, first_day)
