-- One row a possible failure that is dated after the records' end, and so is not ranked. A stray's date may be a slip,
-- so it could stand anywhere in its wagon's period. A separate fact stands on its day, if the period lasts until then.
with later as (
    select wagon, load_id, line, event_date, is_stray, status, is_dangerous, is_class_given, worst_class, needs_overhaul
    from test_events inner join unreached_records using (fleet_id, wagon, load_id, line)
    where day <= last_day_of(event_date, date_precision)
)

select
    'after_records' as cause, wagon, later.load_id, later.line,
    if(is_stray, null, rounded_months(start_date, later.event_date)) as months,
    coalesce(later.status in ('accounted', 'unclassified'), false)
    and (asked_indicator() != 'overhaul' or needs_overhaul is not false) as may_fail,
    coalesce(is_dangerous and (not is_class_given or worst_class in ('design', 'production')), false)
        as may_be_negative
from later inner join gamma_periods using (wagon)
where
    (may_fail or may_be_negative) and start_date is not null
    and (
        is_stray or (end_date is null and not is_observation_over)
        or later.event_date <= coalesce(end_release, end_last_day + usual_repair_days())
    )
