-- One row: the selected wagons that can be counted, the parts of which the fleet has any passport, those whose
-- passports name a foundry, and its wagons that have one.
select
    count(*) filter (where left_out is null) as wagons,
    (select coalesce(list(distinct part), []) from stg_parts) as with_passports,
    (select coalesce(list(distinct part), []) from stg_parts where maker is not null) as with_foundries,
    (select count(distinct wagon) from stg_parts) as passport_wagons
from observed
