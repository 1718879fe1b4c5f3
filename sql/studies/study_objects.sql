-- One row a test object, with its operating time in the test so far.
with readings as (select wagon, max(mileage_km) as km from watched_events group by wagon)

select
    wagon, maker, model, build_date, observed_from, start_km, observed_to, is_running, left_out,
    months_between(start_date, observed_to) as operating_months,
    greatest(km, if(mileage_as_of <= observed_to, mileage_km, null)) - start_km as operating_km
from watched_wagons left join readings using (wagon)
