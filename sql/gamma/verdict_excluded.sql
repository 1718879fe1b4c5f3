-- One row a selected wagon with an accounted failure, and when it came. A study asks it of the wagons that it excludes.
select
    wagon, load_id, line, if(start_date is null, null, least_months) as months,
    if(is_km_in_doubt, null, least_km) as km
from gamma_wagons
where outcome = 'failed'
order by wagon
