-- A blank or impossible mileage lies between the wagon's sound readings. These views have rows only if the question has
-- a requirement in km.

-- One row a reading of a ranked wagon's mileage, those that lost to a twin in their own file included. It is not sound
-- if it is too great for the wagon's age, if another reading of that day differs, or if it is out of order.
create or replace view gamma_readings as
with readings as (
    select
        fleet_id, wagon, journal.load_id, journal.line, journal.event_date, mileage_km, end_date,
        coalesce(mileage_km > most_km_a_day() * (journal.event_date - ranked.build_date) + margin_km(), false)
            as is_too_great
    from renumbered('journal_rows') as journal
    semi join stg_loads using (load_id)
    inner join gamma_recorded as ranked using (fleet_id, wagon)
    where
        required_km() is not null and mileage_km is not null and left_out is null and not is_single_criterion
        and (superseded_by is null or (superseded_by = journal.load_id and reported_on is null))
),

-- A slip of the pen stands out between two neighbours that agree with each other. The reading at a planned repair is
-- never blamed alone for a fall after it, because some owners start to count afresh there.
slips as (
    select
        *,
        lag(mileage_km, 1, 0) over along as before_km,
        lead(mileage_km) over along as after_km,
        is_too_great
        or max(mileage_km) over that_day - min(mileage_km) over that_day > same_reading_km()
        or coalesce(
            before_km <= after_km and (
                mileage_km < before_km - same_reading_km()
                or (mileage_km > after_km + same_reading_km() and event_date is distinct from end_date)
            ),
            false
        ) as is_slip
    from readings
    window
        along as (partition by fleet_id, wagon, is_too_great order by event_date, mileage_km),
        that_day as (partition by fleet_id, wagon, is_too_great, event_date)
)

-- Where the other readings are still out of order, nobody can tell which of them is right.
select
    fleet_id, wagon, load_id, line, event_date, mileage_km,
    not is_slip
    and mileage_km >= max(mileage_km) over (partition by fleet_id, wagon, is_slip order by event_date)
    - same_reading_km()
    and mileage_km <= min(mileage_km) over (partition by fleet_id, wagon, is_slip order by event_date desc)
    + same_reading_km() as is_sound
from slips;

-- The most that a wagon can run in so many days.
create or replace macro longest_run_km(days) as if(days > 0, most_km_a_day() * days + margin_km(), 0);

-- One row a ranked wagon with no mileage, or with an unsound reading: the least and the most that it ran in its period.
create or replace view gamma_mileage_bounds as
with unsure as (
    select * from gamma_recorded
    where
        required_km() is not null and left_out is null and not is_single_criterion and km_date is not null
        and (least_km is null or (fleet_id, wagon) in (select (fleet_id, wagon) from gamma_readings where not is_sound))
),

sound as (
    select fleet_id, wagon, event_date as read_on, mileage_km from gamma_readings where is_sound
    union all
    select fleet_id, wagon, build_date as read_on, 0 as mileage_km from unsure where build_date is not null
),

ends as (
    select
        fleet_id,
        wagon,
        max(mileage_km - longest_run_km(read_on - km_date)) as least_at_end,
        min(mileage_km + longest_run_km(km_date - read_on)) as most_at_end,
        max(mileage_km - longest_run_km(read_on - start_date)) filter (where asked_indicator() = 'between')
            as least_at_start,
        min(mileage_km + longest_run_km(start_date - read_on)) filter (where asked_indicator() = 'between')
            as most_at_start
    from unsure inner join sound using (fleet_id, wagon)
    group by fleet_id, wagon
),

runs as (
    select
        fleet_id,
        wagon,
        if(outcome = 'running', registered_km, null) as run_by_register,
        greatest(0, least_at_end - coalesce(most_at_start, 0), run_by_register) as one_bound,
        greatest(
            0, least(most_at_end - coalesce(least_at_start, 0), longest_run_km(km_date - start_date)), run_by_register
        ) as other_bound
    from unsure left join ends using (fleet_id, wagon)
)

-- The bounds cross where two readings are further apart than a wagon can run. The truth is then between them too.
select fleet_id, wagon, least(one_bound, other_bound) as lower_km, greatest(one_bound, other_bound) as upper_km
from runs;
