-- One row: the watched wagons and their followed days, and the mileage of the stretches that have one, with their days.
with followed as (
    select count(distinct wagon) as wagons, sum(span_to - span_from) as days from watched_spans
),

measured as (
    select sum(km) as km, coalesce(sum(days), 0) as measured_days from spells_of('watched_spans')
    where km >= 0
)

select * from followed cross join measured
