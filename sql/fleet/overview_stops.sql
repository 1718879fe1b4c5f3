-- One row a month and part: the uncouplings, stays in repair, repeats and mileage.
with calendar as (
    select months_ago, unnest(generate_series(first_day, last_day, interval 1 day))::date as event_date
    from period_months
),

counted as (
    select
        *,
        is_covered and not is_planned as is_uncoupling,
        is_uncoupling and release_date <= span_to and date_precision is null as is_released,
        spell is not null and km >= 0 as is_measured
    from span_stops_of('spans') inner join calendar using (event_date)
    where last_day_of(first_day, date_precision) >= asked_first_day()  -- Only to spare work.
)

select
    months_ago,
    coalesce(part, 'unknown') as part,
    count(*) filter (where is_uncoupling) as uncouplings,
    count(*) filter (where is_released) as stays,
    sum(release_date - event_date) filter (where is_released)::double as stay_days,
    count(*) filter (where is_watched) as repairs,
    count(*) filter (where is_watched and is_repeated) as repeats,
    sum(km) filter (where is_measured)::double as km,
    sum(days) filter (where is_measured)::double as km_days,
    sum(days) filter (where spell is not null)::double as spell_days
from counted inner join wording_classes using (wording_id)
group by all
