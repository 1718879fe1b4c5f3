-- One row a line that is dated after the fleet's records end, and so does not move the as-of date. It `is_stray` if its
-- date may be a slip, and is not if a person entered it as a separate fact.
with released as (
    select fleet_id, wagon, load_id, line, event_date, release_date from stg_journal
    where release_date > records_end()
    union all
    select fleet_id, wagon, load_id, line, event_date, release_date from stg_restorations
),

later as (
    select fleet_id, wagon, load_id, line, day, weight != 'none' as is_stray
    from dated_records inner join record_ends using (fleet_id) inner join fleet_facts using (fleet_id)
    where day > if(weight = 'none', latest_date, records_to)
    union all
    -- The last repairs always end after the last stop, so only a release that is too long in coming is a stray.
    select fleet_id, wagon, load_id, line, release_date as day, true as is_stray
    from released inner join record_ends using (fleet_id)
    where release_date > greatest(records_to, event_date + latest_release_days())
)

select fleet_id, wagon, load_id, line, min(day) as day, bool_or(is_stray) as is_stray from later
group by fleet_id, wagon, load_id, line
