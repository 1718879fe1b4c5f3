-- GOST 34632-2020, 9.5. Whether an operating time falls short of a requirement in months, and of one in km. Null where
-- there is no such requirement, or it does not rank the wagon.
create or replace macro shorts(months, km, is_single_criterion, least_months, least_km) as
[months < least_months::bigint, if(is_single_criterion, null, km < least_km::bigint)];
