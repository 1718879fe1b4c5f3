-- One row a selected wagon and critical part that cracked before its observation ended: the first such crack.
-- A wagon that is dated by month on both counts has the same half month to add to each, and so to neither.
create or replace view first_cracks as
with earliest as (
    select
        cracks.* exclude (event_date),
        build_date,
        if(
            day(build_date) = 1 and date_precision = 'month' and observed_from = build_date,
            cracks.event_date,
            day_within(cracks.event_date, date_precision, observed_from)
        ) as event_date,
        cracks.event_date as recorded_on,
        date_precision is null as is_by_day
    from counted_cracks as cracks inner join observed using (fleet_id, wagon)
    where cracks.event_date <= observed_to and left_out is null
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
    quantile_disc(counted.made_date, 0.5) as median_date,
    if(abs(median_date - build_date) > part_age_days(), median_date, null) as set_made_date,
    if(set_made_date is null, null, quantile_disc(fitted_date, 0.5)) as set_fitted_date
from counted
group by fleet_id, wagon, part, build_date
having count(*) >= 2 and (foundry is not null or set_made_date is not null);

-- One row a wagon and part that has a life of its own: it cracked, or its set is known.
create or replace view own_lives as
select * exclude (build_date) from first_cracks
full join part_sets using (fleet_id, wagon, part);
