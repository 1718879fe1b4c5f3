-- One row a fleet: where its records begin and end. docs/coverage.md gives the reasons.
with journal as (
    select
        fleet_id,
        min(run_from) as first_date,
        max(run_to) as last_date,
        count(*) - 1 as holes,
        arg_max_null(quiet_days, run_to) as quiet_days,
        bool_or(starts_abruptly) as starts_abruptly
    from journal_runs
    where is_asked_fleet(fleet_id)
    group by fleet_id
),

loaded as (
    select
        fleet_id,
        max(loaded_at)::date + 1 as loaded_on,
        max(last_date) filter (where covers = 'planned') as planned_to,
        max(last_date) filter (where kind = 'restorations') as restored_to,
        max(last_date) filter (where covers in ('latest', 'nothing')) as reported_on,
        count(*) filter (where covers = 'latest') as snapshots
    from stg_loads
    group by fleet_id
),

counted as (
    select
        wagons.fleet_id,
        count(*) as wagons,
        count(wagons.load_id) as registered_wagons,
        count(wagons.roughness) as roughly_built,
        count(*) filter (where not wagons.is_journaled) as unjournaled_wagons,
        count(wagons.build_date) filter (where wagons.is_journaled) as dated_wagons,
        count(*) filter (where wagons.is_journaled and is_old(wagons.build_date, journal.first_date)) as old_wagons,
        max(wagons.last_event_date) as last_event_date,
        max(wagons.last_repair_date) as last_repair_date,
        max(greatest(wagons.build_date, wagons.mileage_date, wagons.observed_from, wagons.observed_to)) as any_date,
        -- What most of a register says may move the journal's end. What a few of its rows say does not.
        if(2 * count(wagons.observed_to) > count(wagons.load_id), max(wagons.observed_to), null) as stated_to,
        2 * count(*) filter (where wagons.mileage_date > journal.last_date) >= count(*) as is_read_later,
        quantile_disc(wagons.mileage_date, 0.5) filter (where wagons.mileage_date > journal.last_date) as usual_reading,
        if(max(wagons.mileage_date) <= usual_reading + 90, max(wagons.mileage_date), usual_reading) as last_reading,
        if(is_read_later, last_reading, null) as read_to
    from wagons
    left join journal on wagons.fleet_id = journal.fleet_id
    where is_asked_fleet(wagons.fleet_id)
    group by wagons.fleet_id
),

-- Ages in months: at which wagons met the journal, at which they left it, and at which they first stopped.
ages as (
    select
        wagons.fleet_id,
        date_diff('month', wagons.build_date, journal.first_date) as entry_age,
        date_diff('month', wagons.build_date, journal.last_date) as exit_age,
        date_diff('month', wagons.build_date, wagons.first_stop_date) as stop_age,
        count(*) as units
    from wagons
    inner join journal on wagons.fleet_id = journal.fleet_id
    where wagons.is_journaled and wagons.observed_from is null
    group by all
),

passed as (
    select
        fleet_id,
        entry_age,
        exit_age,
        sum(units) as units
    from ages
    group by all
),

stopped as (
    select
        fleet_id,
        stop_age,
        sum(units) as units
    from ages
    group by all
),

-- Had the journal been kept from build, each first stop could have come to any wagon that passed through that age.
-- This is minus the logarithm of the chance that all of them came after the journal's first day.
surprises as (
    select
        stopped.fleet_id,
        -stopped.units * ln(
            sum(passed.units) filter (where passed.entry_age <= stopped.stop_age) / sum(passed.units)
        ) as surprise
    from stopped
    inner join passed on stopped.fleet_id = passed.fleet_id and stopped.stop_age <= passed.exit_age
    group by stopped.fleet_id, stopped.stop_age, stopped.units
),

-- A journal that would have had three uncouplings between its end and those readings was not kept so long.
silent as (
    select
        journal.fleet_id,
        count(distinct stops.event_date) >= 3 as is_silence_strange
    from journal
    inner join counted on journal.fleet_id = counted.fleet_id and counted.read_to > journal.last_date + 90
    inner join stops on journal.fleet_id = stops.fleet_id
    where not stops.is_planned and journal.last_date - stops.event_date < counted.read_to - journal.last_date
    group by journal.fleet_id
),

surprised as (
    select
        fleet_id,
        sum(surprise) as surprise
    from surprises
    group by fleet_id
),

-- The latest stops that snapshots show on the journal's wagons: before its first day, and in its time.
reported as (
    select
        stops.fleet_id,
        count(distinct stops.wagon) filter (where stops.event_date < journal.first_date) as earlier,
        count(*) filter (where not stops.is_planned and stops.event_date >= journal.first_date) as shown,
        count(*) filter (
            where not stops.is_planned and stops.event_date >= journal.first_date and not stops.is_journaled
        ) as lacking
    from stops
    inner join journal on stops.fleet_id = journal.fleet_id and stops.event_date <= journal.last_date
    inner join wagons on stops.fleet_id = wagons.fleet_id and stops.wagon = wagons.wagon and wagons.is_journaled
    semi join stg_reports as reports
        on stops.fleet_id = reports.fleet_id and stops.wagon = reports.wagon and stops.first_day = reports.covered_from
    group by stops.fleet_id
),

judged as (
    select
        counted.*,
        journal.* exclude (fleet_id),
        loaded.* exclude (fleet_id),
        coalesce(surprised.surprise > 30 or journal.starts_abruptly or reported.earlier >= 2, false)
            as is_window_evident,
        if(is_window_evident or is_window(counted.old_wagons, counted.dated_wagons), journal.first_date, null)
            as window_start,
        -- The owner's other records of the next 90 days are taken to have been made up with the journal.
        list_max(
            list_filter(
                [counted.last_repair_date, loaded.planned_to, loaded.restored_to],
                lambda other: other <= journal.last_date + coalesce(journal.quiet_days, 90)
            )
        ) as eased_to,
        coalesce(2 * reported.lacking > reported.shown, false) as is_journal_lacking,
        if(silent.is_silence_strange or counted.read_to > journal.last_date + journal.quiet_days, null, counted.read_to)
            as read_through
    from counted
    left join journal on counted.fleet_id = journal.fleet_id
    left join loaded on counted.fleet_id = loaded.fleet_id
    left join reported on counted.fleet_id = reported.fleet_id
    left join silent on counted.fleet_id = silent.fleet_id
    left join surprised on counted.fleet_id = surprised.fleet_id
),

precisions as (
    select
        fleet_id,
        if(10 * count(date_precision) > count(*), max(date_precision), null) as date_precision
    from stops
    where is_asked_fleet(fleet_id)
    group by fleet_id
)

select
    judged.fleet_id,
    judged.wagons,
    judged.registered_wagons,
    judged.roughly_built,
    judged.unjournaled_wagons,
    judged.snapshots,
    coalesce(judged.holes, 0) as holes,
    precisions.date_precision,
    judged.is_window_evident,
    judged.is_journal_lacking,
    if(judged.is_journal_lacking, null, judged.window_start) as window_start,
    if(judged.is_journal_lacking, null, judged.first_date) as journal_from,
    if(
        journal_from is null,
        null,
        greatest(least(judged.last_date, judged.loaded_on), judged.eased_to, judged.read_through, judged.stated_to)
    ) as journal_to,
    least(judged.last_event_date, if(judged.last_event_date is null, null, judged.loaded_on)) as last_recorded_date,
    greatest(
        coalesce(greatest(last_recorded_date, journal_to, judged.reported_on), judged.any_date), judged.last_repair_date
    ) as latest_date
from judged
left join precisions on judged.fleet_id = precisions.fleet_id
