-- A mileage that is blank or unsound lies between the wagon's sound readings. These views have rows only if the
-- question is about km.

-- One row a reading of a ranked wagon's mileage. sql/shared/05_mileage.sql says which of them are sound.
create or replace view gamma_readings as
with ranked as (
    select * from gamma_recorded
    where (required_km() is not null or asked_basis() = 'km') and left_out is null and not is_single_criterion
),

counted_from_build as (from ranked where counted_from is not distinct from build_date),

rows_in_period as (
    select
        fleet_id, wagon, events.load_id, events.line, journal.mileage_km, mileage_since_repair_km, operating_km,
        events.event_date, last_day_of(events.event_date, date_precision) - events.event_date as spare_days,
        is_counted_since_repair
    from gamma_1_systematised as events left join stg_journal as journal using (fleet_id, wagon, position)
),

recorded as (
    select fleet_id, wagon, load_id, line, read_on, spare_days, mileage_km from build_readings
    semi join counted_from_build using (fleet_id, wagon)
    union all
    select
        fleet_id, wagon, events.load_id, events.line, events.event_date as read_on, spare_days,
        events.operating_km as mileage_km
    from rows_in_period as events inner join ranked using (fleet_id, wagon)
    where is_counted_since_repair or counted_from is distinct from build_date
    union all
    -- A row with both counts implies a mileage at the opening repair. That is a reading if it contradicts the record.
    -- Before the first repair the two are one count, so there the other is a second reading of its own day.
    select
        fleet_id, wagon, events.load_id, events.line,
        if(asked_indicator() = 'first', events.event_date, start_date) as read_on,
        if(asked_indicator() = 'first', 0, spare_days) as spare_days,
        if(asked_indicator() = 'first', mileage_since_repair_km, mileage_km - mileage_since_repair_km) as mileage_km
    from rows_in_period as events
    inner join counted_from_build using (fleet_id, wagon)
    where
        asked_indicator() != 'overhaul' and mileage_since_repair_km > 0
        and coalesce(events.event_date <= end_date, true)
        and abs(events.mileage_km - mileage_since_repair_km - start_km) > margin_km()
    union all
    -- The railway's count is of this period once it has had time to start again, and until the repair that ends it.
    select
        fleet_id, wagon, counts.load_id, counts.line, mileage_date as read_on, card_delay_days() as spare_days,
        mileage_since_repair_km + if(counted_from = start_date, 0, start_km) as mileage_km
    from stg_mileages as counts inner join ranked using (fleet_id, wagon)
    where
        asked_indicator() != 'overhaul' and mileage_since_repair_km > 0
        and mileage_date > start_date + usual_repair_days() and mileage_date < ran_to
    union all
    -- Even with no date, the register's mileage is a reading where the wagon is ranked by it.
    select
        fleet_id, wagon, load_id, line, km_date as read_on, 0 as spare_days,
        least_km + if(counted_from = start_date, 0, start_km) as mileage_km
    from ranked
    where is_km_registered
),

counted as (
    select recorded.*, counted_from from recorded inner join ranked using (fleet_id, wagon)
    where mileage_km is not null
)

from judged_readings('counted');

-- The most that a wagon can run in so many days.
create or replace macro longest_run_km(days) as if(days > 0, most_km_in(days), 0);

-- One row a ranked wagon with no mileage, or with an unsound reading: the least and the most that it ran in its period.
create or replace view gamma_mileage_bounds as
with unsure as (
    select * from gamma_recorded
    where
        left_out is null and not is_single_criterion and km_date is not null
        and if(
            least_km is null,
            required_km() is not null,
            (fleet_id, wagon) in (select (fleet_id, wagon) from gamma_readings where not is_sound)
        )
        -- 9.4.2 takes the failure at the least mileage. One that is short of the requirement needs no further proof.
        and not (is_km_of_later_failure and coalesce(least_km < required_km(), true))
),

sound as (
    select fleet_id, wagon, read_on, spare_days, mileage_km from gamma_readings where is_sound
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
