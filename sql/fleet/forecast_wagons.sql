-- One row a wagon whose next planned repair comes by $last_day, the earliest first.
select
    wagon, next_repair_date, next_repair_by, if(next_repair_by = 'stated', stated_kind, null) as next_repair_kind,
    repaired_on as last_repair_date, maker, model, build_date
from next_repairs
where left_out is null and next_repair_date <= $last_day
order by next_repair_date, wagon
