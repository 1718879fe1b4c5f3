-- One row: the selected wagons that can be counted, the parts of which the fleet has any passport, those whose
-- passports name a foundry, its wagons that have one, and whether its lives are stored.
select
    count(*) filter (where left_out is null) as wagons,
    (select coalesce(list(distinct part), []) from stg_parts) as with_passports,
    (select coalesce(list(distinct part), []) from stg_parts where maker is not null) as with_foundries,
    (select count(distinct wagon) from stg_parts) as passport_wagons,
    exists(select 1 from stored_lives where is_asked_fleet(fleet_id)) as is_summarised
from observed
