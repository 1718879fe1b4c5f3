-- One row a measurement. Its nominal size and limit are its own, else the study's, else those that its group was last
-- given. Where both it and the study give a limit, the stricter holds.
-- `direction` is -1 for a size that shrinks with wear and 1 for a gap that grows.
create or replace view wear as
with given as (select unnest(asked_wear_limits(), recursive := true)),

limited as (
    select
        sizes.* exclude (nominal_mm, limit_mm),
        coalesce(sizes.nominal_mm, given.nominal_mm, arg_max(sizes.nominal_mm, sizes.position) over alike)
            as nominal_mm,
        coalesce(
            if(
                given.limit_mm < given.nominal_mm,
                greatest(sizes.limit_mm, given.limit_mm),
                least(sizes.limit_mm, given.limit_mm)
            ),
            arg_max(sizes.limit_mm, sizes.position) over alike
        ) as limit_mm,
        coalesce(given.is_replaceable, false) as is_replaceable,
        arg_min(sizes.size_mm, sizes.event_date) over alike as first_mm
    from stg_wear as sizes
    left join given on lower(sizes.part_group) = lower(given.part_group)
    window alike as (partition by sizes.fleet_id, sizes.part_group)
)

select
    * exclude (first_mm),
    sign(limit_mm - coalesce(nominal_mm, first_mm)) as direction,
    direction != 0 and direction * (size_mm - limit_mm) >= 0 as is_at_limit
from limited;

-- GOST 34632-2020, 9.3: wear found at its limit at an inspection is an accounted hidden failure. With the journal's
-- events, these are all that a test counts.
create or replace view test_events as
select * from events
union all by name
select
    fleet_id,
    wagon,
    event_date,
    mileage_km,
    concat_ws(' · ', 'H-1', part_group, location) as wording,
    'H-1' as code,
    false as is_planned,
    true as has_fault,
    false as is_dangerous,
    false as needs_overhaul,
    'degradation' as failure_class,
    'accounted' as status,
    load_id,
    line,
    position
from wear
where is_at_limit and not is_replaceable;
