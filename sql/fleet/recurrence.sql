-- One row a followed span: the wagon's age in days at its ends, and at each uncoupling in it.
with followed as (select wagon, build_date, span_from, span_to from spans where is_followed and left_out is null),

uncouplings as (select wagon, first_day, date_precision from stops where is_asked_fleet(fleet_id) and not is_planned),

dated as (
    select followed.*, day_within(first_day, date_precision, span_from) as event_date
    from followed left join uncouplings using (wagon)
)

select
    (span_from - build_date)::integer as entry,
    (span_to - build_date + 1)::integer as exit,
    list((event_date - build_date)::integer) filter (where event_date between span_from and span_to) as time
from dated
group by wagon, build_date, span_from, span_to
order by wagon, span_from
