-- One row a fleet: its usual intervals, by the records up to the as-of date.
create or replace view usual_intervals as
select * from fleet_intervals
where asked_as_of() is null and is_asked_fleet(fleet_id)
union all
select * from intervals_as_of
where asked_as_of() is not null;

-- One row a selected wagon: its last planned repair, its next, and the end of its service life.
-- The next repair comes at the date that the railway states or when its mileage runs out, whichever is first; else
-- after the usual interval, unless that is long past. A wagon whose life ends first, or has ended, has no next repair.
create or replace view next_repairs as
with counted as (
    select
        in_fleet.*,
        repaired_on,
        allowed_km,
        coalesce(repaired_on + later_days, build_date + first_days) as usual_date,
        next_repair['date'] as stated_date,
        next_repair['kind'] as stated_kind,
        retirement['date'] as stated_retirement,
        coalesce(stated_retirement, service_life_end) as retirement_date,
        coalesce(km_a_day, usual_km_a_day) as daily_run_km,
        -- The km left are those of the latest reading; with none, all that are allowed, from the cycle's start.
        coalesce(mileage['date'], repaired_on, if(journal_from = build_date, build_date, null)) as counted_on,
        if(mileage is null, allowed_km, mileage['left_km']) as left_km
    from in_fleet
    inner join usual_intervals using (fleet_id)
    inner join wagon_states using (fleet_id, wagon)
),

dated as (
    select
        *,
        case
            when left_km <= last_trip_km() then 0
            when left_km is not null and daily_run_km is not null
                then least((left_km - last_trip_km()) / greatest(daily_run_km, 1), farthest_repair_days())::integer
        end + counted_on as run_out_date,
        -- Where repairs go by mileage, the usual interval is only their mean. Known km then rule, up to three years.
        case
            -- The records begin too long after its build to show that it has had no repair.
            when repaired_on is null and journal_from - build_date > shortest_cycle_days() then null
            when run_out_date is null or usual_date is null then usual_date
            else greatest(usual_date, coalesce(repaired_on, build_date) + three_years_days())
        end as expected_date,
        coalesce(
            stated_date,
            if(stated_retirement is null and expected_date >= last_date - grace_days(), expected_date, null)
        ) as calendar_date,
        least(run_out_date, calendar_date) as earliest_date
    from counted
)

select
    *,
    -- The railway's date for a repair stands even beyond the register's end of life, which may have been extended.
    if(greatest(earliest_date, last_date) >= retirement_date and stated_date is null, null, earliest_date)
        as next_repair_date,
    case next_repair_date
        when stated_date then 'stated'
        when run_out_date then 'mileage'
        when expected_date then 'usual'
    end as next_repair_by,
    next_repair_date is null and coalesce(earliest_date, stated_retirement) is not null as is_last_cycle
from dated;
