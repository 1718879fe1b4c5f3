-- GOST 34632-2020, 9.5. Whether an operating time falls short of the requirement in months, and of that in km. Each is
-- null where there is no such requirement, or it does not rank the wagon.
create or replace macro falls_short(months, km, is_single_criterion) as
[months < required_months(), if(is_single_criterion, null, km < required_km())];
