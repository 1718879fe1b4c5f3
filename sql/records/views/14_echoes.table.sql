-- One row an event that tells of the same stop as an event of another file, which dates it a few days earlier or later:
-- `stop_date`. That is so if a journal covers both days and lists only one, and no file lists both. Both events stand.
with journals as (
    select load_id, least(first_date, stated_from) as first_day, greatest(file_spans.last_date, stated_to) as last_day
    from file_spans inner join stg_loads using (load_id)
    where covers = 'journal'
),

-- Only to spare work: the days of a journal that another file reaches into.
shared as (
    select
        min(greatest(journals.first_day, other.first_date)) - same_stop_days() as first_day,
        max(least(journals.last_day, other.last_date)) + same_stop_days() as last_day
    from journals inner join file_spans as other on journals.load_id != other.load_id
    where
        is_asked_fleet(other.fleet_id)
        and other.first_date <= journals.last_day and other.last_date >= journals.first_day
),

dated as materialized (
    select fleet_id, wagon, event_date, position, identity, is_planned
    from stg_journal inner join wording_classes using (wording_id)
    where date_precision is null and event_date between (select first_day from shared) and (select last_day from shared)
),

pairs as materialized (
    select
        echo.*, first.event_date as stop_date, first.position >> 32 as stop_load_id,
        echo.identity = first.identity as is_same_fault
    from dated as echo inner join dated as first using (fleet_id, wagon, is_planned)
    where
        abs(echo.event_date - first.event_date) between 1 and same_stop_days()
        and first.position >> 32 < echo.position >> 32
),

listed as (
    select
        position, stop_date, load_id, count(distinct rows.event_date) as days,
        any_value(first_day <= least(pairs.event_date, stop_date) and last_day >= greatest(pairs.event_date, stop_date))
            as covers_both
    from pairs
    inner join renumbered('file_rows') as rows using (fleet_id, wagon)
    left join journals using (load_id)
    where rows.event_date in (pairs.event_date, stop_date)
    group by position, stop_date, load_id
),

one_stop as (
    select position, stop_date from listed
    group by position, stop_date
    having max(days) = 1 and bool_or(covers_both)
)

select fleet_id, wagon, position, event_date, stop_date, is_same_fault from pairs
semi join one_stop using (position, stop_date)
qualify row_number() over (
    partition by position order by stop_load_id asc, abs(event_date - stop_date) asc, is_same_fault desc, stop_date asc
) = 1
