-- One row a wagon whose service life ends by $last_day, the earliest first.
select wagon, retirement_date as service_life_end, maker, model, build_date from next_repairs
where left_out is null and retirement_date <= $last_day
order by retirement_date, wagon
