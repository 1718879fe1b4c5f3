-- One row a selected wagon and critical part that cracked before its observation ended: the first such crack.
-- A wagon that is dated by month on both counts has the same half month to add to each, and so to neither.
create or replace view first_cracks as
with earliest as (
    select
        observed.fleet_id,
        observed.wagon,
        observed.build_date,
        cracks.part,
        if(
            day(observed.build_date) = 1
            and cracks.date_precision = 'month'
            and observed.observed_from = observed.build_date,
            cracks.event_date,
            day_within(cracks.event_date, cracks.date_precision, observed.observed_from)
        ) as event_date,
        cracks.event_date as recorded_on,
        cracks.date_precision is null as is_by_day,
        cracks.is_unplanned,
        cracks.load_id,
        cracks.line
    from cracks
    inner join observed on cracks.fleet_id = observed.fleet_id and cracks.wagon = observed.wagon
    where cracks.event_date <= observed.observed_to and observed.left_out is null
    qualify row_number() over (
        partition by cracks.fleet_id, cracks.wagon, cracks.part order by cracks.event_date, cracks.load_id, cracks.line
    ) = 1
)

from with_diagnostics('earliest');

-- One row a selected wagon and kind of part with two passports or more: what most of its set is like. That is the
-- foundry that made two at least, and their year; and if the set is two years older or newer than the wagon, the days
-- when it was made and fitted. A part that may have come after the first crack does not count, or it would be blamed.
create or replace view part_sets as
with counted as (
    select
        passports.fleet_id, passports.wagon, passports.part, passports.build_date, passports.made_date,
        passports.fitted_date, passports.maker,
        count(passports.maker) over (partition by fleet_id, wagon, part, passports.maker) as of_foundry,
        count(passports.maker) over (partition by fleet_id, wagon, part, passports.maker, year(passports.made_date))
            as of_year,
        (of_foundry, of_year, hash(wagon, passports.maker), passports.made_date) as commonness
    from passports
    left join first_cracks using (fleet_id, wagon, part)
    where coalesce(passports.fitted_by < first_cracks.event_date, true)
)

select
    fleet_id, wagon, part,
    if(max(of_foundry) >= 2, arg_max(maker, commonness), null) as foundry,
    if(arg_max(of_year, commonness) >= 2, year(arg_max(counted.made_date, commonness)), null) as made_year,
    if(abs(quantile_disc(counted.made_date, 0.5) - build_date) > 730, quantile_disc(counted.made_date, 0.5), null)
        as set_made_date,
    if(set_made_date is null, null, quantile_disc(fitted_date, 0.5)) as set_fitted_date
from counted
group by fleet_id, wagon, part, build_date
having count(*) >= 2 and (foundry is not null or set_made_date is not null);

-- One row a wagon and part that has a life of its own: it cracked, or its set is known.
create or replace view own_lives as
select * exclude (build_date) from first_cracks
full join part_sets using (fleet_id, wagon, part);

-- The time that wagons were watched and stayed sound. A row with no `part` holds for every part. Each span of a wagon
-- in `owned` is taken out again for that part, by `units` of -1. It is put back up to the fitting of a set of another
-- age, and from then on as that set's, unless it has cracked. Ages count from `made_date`, or else from the build.
create or replace macro sound_lives_in(watched, owned) as table
    with own as (
        select
            spans.*, lives.part, lives.foundry, lives.made_year, lives.event_date, lives.set_fitted_date,
            lives.set_made_date as made_date
        from query_table(watched) as spans
        inner join query_table(owned) as lives using (fleet_id, wagon)
    )

    select *, 1 as units from query_table(watched)
    union all by name
    select * exclude (foundry, made_year, made_date), -1 as units from own
    union all by name
    select
        * exclude (foundry, made_year, made_date) replace (least(exit_date, set_fitted_date) as exit_date),
        1 as units
    from own
    where set_fitted_date > enter_date
    union all by name
    select * replace (greatest(enter_date, set_fitted_date) as enter_date), 1 as units from own
    where coalesce(event_date > span_to, true) and coalesce(set_fitted_date < exit_date, true);

-- The same for the time that deep diagnostics looked back on.
create or replace view examined_lives as
with examined as materialized (from examined_spans)

select *, false as is_failed, null::date as sound_date, null::varchar as left_out
from sound_lives_in('examined', 'own_lives');

-- How long wagons were watched for the first crack of each part; unrecorded years are late entry. A crack that
-- diagnostics found arose after `sound_date`.
create or replace view wagon_lives as
with counted as materialized (
    select
        fleet_id, wagon, maker, model, build_date, km_a_day, span_from, span_to, enter_date, exit_date, is_covered,
        is_followed, is_served, stated_from
    from served_spans
    where left_out is null
),

served as not materialized (select * from counted where is_served),

owned as materialized (from own_lives),

cracked as (
    select
        spans.wagon, spans.maker, spans.model, spans.build_date, spans.km_a_day, spans.is_covered, spans.is_followed,
        own.part, own.foundry, own.made_year, own.load_id, own.line,
        own.set_made_date as made_date,
        1 as units,
        own.event_date >= spans.span_from and coalesce(own.diagnosed_on != spans.stated_from, true) as is_failed,
        if(is_failed, null, 'failed_before') as left_out,
        if(
            own.diagnosed_on is null,
            null,
            greatest(
                own.set_fitted_date, sound_on(own.previous_date, own.diagnosed_on, spans.span_from, usual.later_days)
            )
        ) as sound_date,
        greatest(own.set_fitted_date, least(spans.span_from, sound_date)) as enter_date,
        own.event_date as exit_date
    from owned as own
    inner join counted as spans on own.fleet_id = spans.fleet_id and own.wagon = spans.wagon
    inner join usual_intervals as usual on own.fleet_id = usual.fleet_id
    where own.event_date <= spans.span_to
    qualify
        is_failed
        or spans.span_from = min(spans.span_from) over (
            partition by own.fleet_id, own.wagon, own.part, spans.is_covered, spans.is_followed
        )
)

select *, false as is_failed from sound_lives_in('served', 'owned')
union all by name
from cracked;
