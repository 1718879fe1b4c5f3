-- GOST 34632-2020, 9.8. One row a replaceable element: its failures, and the times between them,
-- of $years and $km in all.
-- Faults of one element on one day are one failure. In a month or a year, each mileage is another.
with failures as (
    select
        wagon, event_date, span_from, first_km,
        case faults.part
            when 'wheel' then 'wheelset' when 'axle' then 'wheelset' when 'brake' then 'brake'
            else 'other' end
            as element,
        max(mileage_km) as at_km
    from watched_events inner join classed_faults as faults using (wording_id)
    where faults.code in (select catalogue.code from catalogue where catalogue.replaceable)
    group by wagon, event_date, span_from, first_km, element, if(date_precision is null, null, mileage_km)
),

gaps as (
    select
        element,
        event_date - coalesce(lag(event_date) over along, span_from) as days,
        at_km - lag(at_km, 1, first_km) over along as km
    from failures
    window along as (partition by wagon, span_from, element order by event_date, at_km)
)

select
    element, count(*) as failures, $years::double / count(*) as mtbf_years,
    stddev_samp(days) / year_days() as deviation_years,
    $km::double / count(*) as mtbf_km, stddev_samp(km) as deviation_km
from gaps
group by element
order by failures desc
