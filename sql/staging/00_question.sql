-- The question that the views answer. Put it with `set variable gamma_pct = 95;` and so on; each has a default.

create or replace macro asked_fleet_id() as getvariable('fleet_id')::integer;
create or replace macro asked_as_of() as getvariable('as_of')::date;
create or replace macro asked_observed_from() as getvariable('observed_from')::date;
create or replace macro asked_models() as getvariable('models')::varchar[];
create or replace macro asked_makers() as getvariable('makers')::varchar[];
create or replace macro asked_built_from() as getvariable('built_from')::integer;
create or replace macro asked_built_to() as getvariable('built_to')::integer;
create or replace macro asked_wagons() as getvariable('wagons')::varchar[];
create or replace macro asked_excluded() as getvariable('excluded')::varchar[];
create or replace macro asked_wear_limits() as
getvariable('wear_limits')::struct(part_group varchar, nominal_mm double, limit_mm double, is_replaceable boolean)[];

create or replace macro asked_indicator() as coalesce(getvariable('indicator')::varchar, 'first');
create or replace macro asked_after_repair() as coalesce(getvariable('after_repair')::integer, 1);
create or replace macro asked_basis() as coalesce(getvariable('basis')::varchar, 'months');
create or replace macro asked_gamma_pct() as coalesce(getvariable('gamma_pct')::decimal(9, 6), 90);

create or replace macro is_asked_fleet(fleet_id) as asked_fleet_id() is null or fleet_id = asked_fleet_id();
