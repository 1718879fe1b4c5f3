-- GOST 34632-2020, 9.4.2 (table И.4). One row a wagon, as in 3a_recorded.sql. Where its recorded mileage is blank or
-- unsound, it `is_bounded`, and stands at the least that it can have run. `most_km` is the most.
-- `is_km_in_doubt` if the requirement lies between the bounds. On request, such a wagon with no mileage is not ranked
-- by km.
create or replace view gamma_wagons as
with bounded as (
    select
        *,
        coalesce(lower_km < required_km() and required_km() <= upper_km, false) as straddles,
        least_km is null and straddles and skips_no_mileage() as is_skipped,
        lower_km is not null and not is_skipped
        and not coalesce(least_km between lower_km and lower_km + same_reading_km(), false) as is_bounded
    from gamma_recorded left join gamma_mileage_bounds using (fleet_id, wagon)
)

select
    * exclude (
        km_date, is_km_registered, is_km_of_later_failure, counted_from, start_km, end_date, lower_km, upper_km,
        straddles, is_skipped
    ) replace (
        if(is_bounded, lower_km, least_km) as least_km, if(is_bounded, lower_km, operating_km) as operating_km
    ),
    if(is_skipped, null, coalesce(upper_km, bounded.least_km)) as most_km,
    straddles and not is_skipped as is_km_in_doubt
from bounded;

create or replace view gamma_3_earliest as
select * exclude (left_out) from gamma_wagons
where left_out is null;
