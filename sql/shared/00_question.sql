-- The question that the views answer. Put it with `set variable gamma_pct = 95;` and so on; each has a default.

create or replace macro asked_fleet_id() as getvariable('fleet_id')::integer;
create or replace macro asked_as_of() as getvariable('as_of')::date;
create or replace macro asked_observed_from() as getvariable('observed_from')::date;
create or replace macro asked_models() as
list_transform(getvariable('models')::varchar[], lambda model: filter_key(model));
create or replace macro asked_makers() as
list_transform(getvariable('makers')::varchar[], lambda maker: filter_key(maker));
create or replace macro asked_built_from() as getvariable('built_from')::integer;
create or replace macro asked_built_to() as getvariable('built_to')::integer;
create or replace macro asked_wagons() as getvariable('wagons')::varchar[];
create or replace macro asked_excluded() as getvariable('excluded')::varchar[];
create or replace macro asked_wear_limits() as
getvariable('wear_limits')::struct(part_group varchar, nominal_mm double, limit_mm double, is_replaceable boolean)[];

-- The period of an overview or of a forecast's history: so many months that end on a day.
create or replace macro asked_months() as coalesce(getvariable('months')::integer, 12);
create or replace macro asked_last_day() as getvariable('last_day')::date;
create or replace macro asked_first_day() as (asked_last_day() + 1 - to_months(asked_months()))::date;

create or replace macro asked_indicator() as coalesce(getvariable('indicator')::varchar, 'first');
create or replace macro asked_accounted() as coalesce(getvariable('accounted')::varchar, 'annex');
create or replace macro asked_after_repair() as coalesce(getvariable('after_repair')::integer, 1);
-- 'first' or 'last': the day on which a wagon built in a known month or year is taken to be built. Else the middle.
create or replace macro asked_builds() as getvariable('builds')::varchar;
create or replace macro asked_basis() as coalesce(getvariable('basis')::varchar, 'months');
create or replace macro asked_cohorts() as getvariable('cohorts')::varchar;
-- The least operating time that meets a requirement, by each basis that has one.
create or replace macro required_months() as getvariable('required_months')::bigint;
create or replace macro required_km() as getvariable('required_km')::bigint;
create or replace macro skips_no_mileage() as coalesce(getvariable('skips_no_mileage')::boolean, false);
create or replace macro asked_gamma_pct() as coalesce(getvariable('gamma_pct')::decimal(9, 6), 90);

create or replace macro is_asked_fleet(fleet_id) as asked_fleet_id() is null or fleet_id = asked_fleet_id();

-- With `keeps_unknown`, a wagon is not lost to a filter by a particular that it lacks: it is selected, and left out.
create or replace macro passes(is_within) as coalesce(is_within, getvariable('keeps_unknown')::boolean);

create or replace macro lacks_filtered(maker, model) as
(asked_makers() is not null and maker is null) or (asked_models() is not null and model is null);

create or replace macro is_selected(wagon, maker, model, build_date) as
(asked_models() is null or passes(list_contains(asked_models(), filter_key(model))))
and (asked_makers() is null or passes(list_contains(asked_makers(), filter_key(maker))))
and (asked_built_from() is null or passes(build_date >= make_date(asked_built_from(), 1, 1)))
and (asked_built_to() is null or passes(build_date <= make_date(asked_built_to(), 12, 31)))
and (asked_wagons() is null or list_contains(asked_wagons(), wagon))
and (asked_excluded() is null or not list_contains(asked_excluded(), wagon));

-- A load computes the derived tables again for the wagons that it touches. It lists them here, and sets `only_stale`.
create table stale_wagons (wagon varchar not null);
comment on table stale_wagons is 'derived';

create or replace macro is_refreshed(any_fleet_id, any_wagon) as
is_asked_fleet(any_fleet_id) and (getvariable('only_stale') is null or any_wagon in (from stale_wagons));

-- A wagon's group, as text, under the grouping named.
create or replace macro cohort_of(grouping_name, maker, model, build_date) as
case grouping_name when 'maker' then maker when 'model' then model when 'build_year' then year(build_date)::varchar end;

create or replace macro group_of(grouping_name, maker, model, build_date, repair_depot) as
if(grouping_name = 'repair_depot', repair_depot, cohort_of(grouping_name, maker, model, build_date));

-- Whether a span can speak for the wagon's group. A snapshot names the depot of a planned repair only on the wagons
-- that have not stopped since, which are the best. So a depot answers only for followed time.
create or replace macro speaks_for(grouping_name, is_covered, is_followed) as
if(grouping_name = 'repair_depot', is_followed, is_covered);
