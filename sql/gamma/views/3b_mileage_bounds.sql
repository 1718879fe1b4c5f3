-- A blank or impossible mileage lies between the wagon's sound readings. These views have rows only if the question has
-- a requirement in km.

-- Whether a wagon's mileage can rise by so many km in so many days.
create or replace macro can_run(km, days) as
km >= -same_reading_km() and coalesce(km <= most_km_in(days), true);

-- One row a reading of a ranked wagon's mileage, those that lost to a twin in their own file included. It is not sound
-- if it is too great for the days run, if another reading of that day differs, or if it is out of step with the others:
-- less than an earlier one, or further from it than a wagon can run.
create or replace view gamma_readings as
with ranked as (
    select * from gamma_recorded
    where required_km() is not null and left_out is null and not is_single_criterion
),

counted_from_build as (from ranked where counted_from is not distinct from build_date),

recorded as (
    select fleet_id, wagon, journal.load_id, journal.line, event_date, mileage_km
    from renumbered('journal_rows') as journal
    semi join stg_loads using (load_id)
    semi join counted_from_build using (fleet_id, wagon)
    where superseded_by is null or (superseded_by = journal.load_id and reported_on is null)
    union all
    select fleet_id, wagon, events.load_id, events.line, events.event_date, events.operating_km as mileage_km
    from gamma_1_systematised as events inner join ranked using (fleet_id, wagon)
    where is_counted_since_repair or counted_from is distinct from ranked.build_date
    union all
    -- A row with both counts implies a mileage at the opening repair. That is a reading if it contradicts the record.
    select
        fleet_id, wagon, journal.load_id, journal.line, ranked.start_date as event_date,
        mileage_km - mileage_since_repair_km as mileage_km
    from stg_journal as journal
    semi join gamma_1_systematised using (position)
    inner join counted_from_build as ranked using (fleet_id, wagon)
    where
        asked_indicator() = 'between' and mileage_since_repair_km > 0 and coalesce(journal.event_date <= end_date, true)
        and abs(journal.mileage_km - mileage_since_repair_km - start_km) > margin_km()
    union all
    select fleet_id, wagon, wagons.load_id, wagons.line, mileage_date as event_date, mileage_km
    from wagons inner join counted_from_build using (fleet_id, wagon)
    where mileage_date is not null and mileage_km > 0 and not is_km_registered
    union all
    -- Even with no date, the register's mileage is a reading where the wagon is ranked by it.
    select
        fleet_id, wagon, load_id, line, km_date as event_date,
        least_km + if(counted_from = start_date, 0, start_km) as mileage_km
    from ranked
    where is_km_registered
),

roughly_dated as (select distinct load_id, line, date_precision from journal_rows where date_precision is not null),

readings as (
    select
        recorded.*,
        end_date,
        counted_from,
        -- A reading that is dated by month or year may be of up to so many days later.
        coalesce(last_day_of(recorded.event_date, date_precision) - recorded.event_date, 0) as spare_days,
        not can_run(mileage_km, recorded.event_date - counted_from + spare_days) as is_too_great,
        -- What the wagon could have run since some fixed day, and has not. Like the mileage, this can only grow.
        most_km_a_day() * (recorded.event_date - date '1970-01-01') - mileage_km as unrun_km
    from recorded
    inner join ranked using (fleet_id, wagon)
    left join roughly_dated on recorded.load_id = roughly_dated.load_id and recorded.line = roughly_dated.line
    where mileage_km is not null
),

-- `misfits` counts the neighbours that a reading is out of step with, if they would be in step without it.
compared as (
    select
        *,
        lag(mileage_km, 1, 0) over along as before_km,
        lead(mileage_km) over along as after_km,
        event_date - coalesce(lag(event_date) over along, counted_from) + spare_days as days_before,
        lead(event_date) over along - event_date + lead(spare_days) over along as days_after,
        max(mileage_km) over that_day - min(mileage_km) over that_day
        > same_reading_km() + most_km_a_day() * max(spare_days) over that_day as differs_that_day,
        coalesce(event_date <= end_date and end_date < lead(event_date) over along, false) as is_last_in_period,
        if(
            coalesce(can_run(after_km - before_km, days_before + days_after), true),
            (not can_run(mileage_km - before_km, days_before))::integer
            + coalesce(not can_run(after_km - mileage_km, days_after), false)::integer,
            0
        ) as misfits
    from readings
    window
        along as (partition by fleet_id, wagon, is_too_great order by event_date, mileage_km),
        that_day as (partition by fleet_id, wagon, is_too_great, event_date)
),

-- It is a slip of the pen unless its neighbour could as well be the wrong one. Nor is a fall after the planned repair
-- blamed on the reading before it, because some owners start to count afresh there.
slips as (
    select
        *,
        is_too_great or differs_that_day or (
            misfits > greatest(lag(misfits, 1, 0) over along, lead(misfits, 1, 0) over along)
            and not (is_last_in_period and mileage_km > after_km)
        ) as is_slip
    from compared
    window along as (partition by fleet_id, wagon, is_too_great order by event_date, mileage_km)
)

-- Where the other readings are still out of step, nobody can tell which of them is right.
select
    fleet_id, wagon, load_id, line, event_date, spare_days, mileage_km,
    not is_slip
    and max(mileage_km) over earlier - same_reading_km() <= mileage_km
    and min(mileage_km) over later + same_reading_km() >= mileage_km
    and max(unrun_km) over earlier - margin_km() <= unrun_km + most_km_a_day() * spare_days
    and min(unrun_km + most_km_a_day() * spare_days) over later + margin_km() >= unrun_km as is_sound
from slips
window
    earlier as (partition by fleet_id, wagon, is_slip order by event_date, mileage_km),
    later as (partition by fleet_id, wagon, is_slip order by event_date desc, mileage_km desc);

-- The most that a wagon can run in so many days.
create or replace macro longest_run_km(days) as if(days > 0, most_km_in(days), 0);

-- One row a ranked wagon with no mileage, or with an unsound reading: the least and the most that it ran in its period.
create or replace view gamma_mileage_bounds as
with unsure as (
    select * from gamma_recorded
    where
        required_km() is not null and left_out is null and not is_single_criterion and km_date is not null
        and (least_km is null or (fleet_id, wagon) in (select (fleet_id, wagon) from gamma_readings where not is_sound))
),

sound as (
    select fleet_id, wagon, event_date as read_on, spare_days, mileage_km from gamma_readings where is_sound
    union all
    select fleet_id, wagon, counted_from as read_on, 0 as spare_days, 0 as mileage_km from unsure
    where counted_from is not null
),

ends as (
    select
        fleet_id,
        wagon,
        max(mileage_km - longest_run_km(read_on - km_date + spare_days)) as least_at_end,
        min(mileage_km + longest_run_km(km_date - read_on + spare_days)) as most_at_end,
        max(mileage_km - longest_run_km(read_on - start_date + spare_days))
        filter (where asked_indicator() = 'between') as least_at_start,
        min(mileage_km + longest_run_km(start_date - read_on + spare_days))
        filter (where asked_indicator() = 'between') as most_at_start
    from unsure inner join sound using (fleet_id, wagon)
    group by fleet_id, wagon
),

runs as (
    select
        fleet_id,
        wagon,
        greatest(0, least_at_end - coalesce(most_at_start, 0)) as one_bound,
        greatest(0, least(most_at_end - coalesce(least_at_start, 0), longest_run_km(km_date - start_date)))
            as other_bound
    from unsure left join ends using (fleet_id, wagon)
)

-- The bounds cross where two readings are further apart than a wagon can run. The truth is then between them too.
select fleet_id, wagon, least(one_bound, other_bound) as lower_km, greatest(one_bound, other_bound) as upper_km
from runs;
