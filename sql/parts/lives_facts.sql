-- One row: the selected wagons that can be counted, and the parts of which the fleet has any passport.
select
    count(*) filter (where left_out is null) as wagons,
    (select coalesce(list(distinct part), []) from stg_parts) as with_passports
from observed
