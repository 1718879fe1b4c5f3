-- One row a month and wording, with its part: the uncouplings, stays in repair, repeats and mileage.
-- A repair is watched for a repeat through the $repeat_days days after its release.
with calendar as (
    select back, unnest(generate_series(first_day, last_day, interval 1 day))::date as event_date
    from months_back($last_day, $months)
),

counted as (
    select
        back, wording_id, spell, days, km,
        is_covered and not is_planned as is_uncoupling,
        release_date - event_date as stay,
        release_date <= span_to and date_precision is null as is_released,
        coalesce(release_date, event_date) + $repeat_days::integer as watched_until,
        is_followed and watched_until <= span_to and date_precision is null
        and coalesce(progress not in ('waiting', 'open'), true) as is_watched,
        not is_next_planned and next_date <= watched_until as is_repeated
    from span_stops_of('spans') inner join calendar using (event_date)
    where last_day_of(first_day, date_precision) >= months_after($last_day::date + 1, -$months)
),

summed as (
    select
        back, wording_id,
        count(*) filter (where is_uncoupling) as uncouplings,
        count(*) filter (where is_uncoupling and is_released) as stays,
        sum(stay) filter (where is_uncoupling and is_released)::double as stay_days,
        count(*) filter (where is_watched) as repairs,
        count(*) filter (where is_watched and is_repeated) as repeats,
        sum(km) filter (where spell is not null and km >= 0)::double as km,
        sum(days) filter (where spell is not null and km >= 0)::double as km_days,
        sum(days) filter (where spell is not null)::double as spell_days
    from counted
    group by all
)

select summed.*, coalesce(part, 'unknown') as part from summed inner join wording_classes using (wording_id)
