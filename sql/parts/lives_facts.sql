-- One row: the selected wagons that can be counted, the parts of which the fleet has any passport, and its wagons
-- that have one.
select
    count(*) filter (where left_out is null) as wagons,
    (select coalesce(list(distinct part), []) from stg_parts) as with_passports,
    (select count(distinct wagon) from stg_parts) as passport_wagons
from observed
