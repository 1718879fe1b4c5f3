-- One row a fleet and way in which its files write the name of a maker, a model, a foundry or a depot.
-- `spelling` is the commonest way to write the same name. A placeholder has no row, and so counts as a blank.
with journaled as materialized (
    select fleet_id, maker, model, depot, count(*) as times from journal_rows
    where state = 'current' and is_asked_fleet(fleet_id)
    group by all
),

mentions as (
    select fleet_id, 'maker' as role, maker as written, 1 as times from stg_wagons
    union all
    select fleet_id, 'maker' as role, maker as written, times from journaled
    union all
    select fleet_id, 'model' as role, model as written, 1 as times from stg_wagons
    union all
    select fleet_id, 'model' as role, model as written, times from journaled
    union all
    select fleet_id, 'depot' as role, depot as written, times from journaled
    union all
    select fleet_id, 'foundry' as role, maker as written, 1 as times from stg_parts
),

counted as materialized (
    select fleet_id, role, written, sum(times) as times from mentions
    where written is not null
    group by all
),

keyed as (select *, name_key(written) as name from counted)

select fleet_id, role, written, arg_max(written, (times, written)) over (partition by fleet_id, role, name) as spelling
from keyed
where name is not null
