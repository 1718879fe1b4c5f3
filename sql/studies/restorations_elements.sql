-- GOST 34632-2020, 9.8. One row a replaceable element: its failures, and the times between them,
-- of $years and $km in all.
-- After: studies/watch_period, studies/watch
with failures as (
    select
        wagon, event_date, mileage_km, span_from, first_km,
        case faults.part
            when 'wheel' then 'wheelset' when 'axle' then 'wheelset' when 'brake' then 'brake'
            else 'other' end
            as element
    from watched_events inner join classed_faults as faults using (wording_id)
    where faults.code in (select catalogue.code from catalogue where catalogue.replaceable)
),

-- Faults of one element on one day and at one mileage are one failure.
gaps as (
    select
        element,
        lag(event_date) over along as last_date,
        if(last_date is null, first_km, lag(mileage_km) over along) as last_km,
        event_date - coalesce(last_date, span_from) as days,
        mileage_km - last_km as km
    from failures
    window along as (partition by wagon, span_from, element order by event_date, mileage_km)
    qualify last_date is distinct from event_date or last_km is distinct from mileage_km
)

select
    element, count(*) as failures, $years::double / count(*) as mtbf_years,
    stddev_samp(days) / 365.25 as deviation_years,
    $km::double / count(*) as mtbf_km, stddev_samp(km) as deviation_km
from gaps
group by element
order by failures desc
