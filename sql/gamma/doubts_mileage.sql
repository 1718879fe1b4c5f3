-- One row a reading up to the period's end that is above a later one, too great for its time, or given twice
-- differently by one file.
with readings as (
    select
        wagon, journal.load_id, journal.line, journal.event_date, mileage_km, ranked.build_date, period_to,
        superseded_by is null as is_current
    from renumbered('journal_rows') as journal
    semi join stg_loads using (load_id)
    inner join gamma_3_earliest as ranked using (fleet_id, wagon)
    where mileage_km is not null and (is_current or (superseded_by = journal.load_id and reported_on is null))
),

compared as (
    select
        *,
        min(mileage_km) filter (where is_current) over (partition by wagon order by event_date desc) as least_later_km,
        max(mileage_km) filter (where is_current) over (partition by wagon, event_date, load_id) as kept_km,
        most_km_a_day() * (event_date - build_date) + margin_km() as most_km
    from readings
)

select 'mileage' as cause, wagon, load_id, line from compared
where
    coalesce(event_date <= period_to, true) and if(
        is_current,
        mileage_km > least(least_later_km + same_reading_km(), most_km),
        abs(mileage_km - kept_km) > same_reading_km()
    )
