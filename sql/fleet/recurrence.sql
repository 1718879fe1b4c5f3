-- One row a followed span of a fixed random sample of $most wagons: the wagon's age in months at its ends, and at each
-- uncoupling in it. A day is counted from its middle, so an event on the first day has been at risk.
with followed as (select wagon, build_date, span_from, span_to from spans where is_followed and left_out is null),

named as (select distinct wagon from followed),

sampled as (select wagon from named order by md5_number_lower(wagon) limit $most),

uncouplings as (
    select wagon, first_day, date_precision from stops semi join sampled using (wagon)
    where is_asked_fleet(fleet_id) and not is_planned
),

dated as (
    select followed.*, day_within(first_day, date_precision, span_from) as event_date
    from followed semi join sampled using (wagon) left join uncouplings using (wagon)
)

select
    wagon,
    (span_from - build_date) / 30.4375 as entry,
    (span_to - build_date + 1) / 30.4375 as exit,
    list((event_date - build_date + 0.5) / 30.4375) filter (where event_date between span_from and span_to) as time,
    (select count(*) from named) as wagons
from dated
group by wagon, build_date, span_from, span_to
order by wagon, span_from
