-- GOST 34632-2020, 9.8. One row a replaceable element: its failures, and the times between them,
-- of $years and $km in all.
-- After: studies/watch_period, studies/watch
with failures as (
    select distinct
        wagon, event_date, mileage_km, span_from,
        case faults.part
            when 'wheel' then 'wheelset' when 'axle' then 'wheelset' when 'brake' then 'brake'
            else 'other' end
            as element
    from watched_events inner join classed_faults as faults using (wording_id)
    where faults.code in (select catalogue.code from catalogue where catalogue.replaceable)
),

gaps as (
    select
        element,
        event_date - coalesce(lag(event_date) over along, span_from) as days,
        if(start_date = span_from, start_km, null) as first_km,
        failures.mileage_km - lag(failures.mileage_km, 1, first_km) over along as km
    from failures inner join watched_wagons using (wagon)
    window along as (partition by wagon, span_from, element order by event_date)
)

select
    element, count(*) as failures, $years::double / count(*) as mtbf_years,
    stddev_samp(days) / 365.25 as deviation_years,
    $km::double / count(*) as mtbf_km, stddev_samp(km) as deviation_km
from gaps
group by element
order by failures desc
