-- The union of spans of days, for each wagon and `kind`. Both ends of a span are in it.
create or replace macro united(relation) as table
    with reach as (
        select
            *,
            max(span_to) over (
                partition by fleet_id, wagon, kind order by span_from, span_to
                rows between unbounded preceding and 1 preceding
            ) as reached
        from query_table(relation)
    ),

    islands as (
        select
            *,
            max(if(span_from <= reached + 1, null, span_from)) over (
                partition by fleet_id, wagon, kind order by span_from
            ) as island_from
        from reach
    )

    select
        fleet_id,
        wagon,
        kind,
        island_from as span_from,
        max(span_to) as span_to
    from islands
    group by all;

-- The rules in pipelines/methods/records know a day by its number. Day 0 stands for "from build".
create or replace macro day_zero() as date '1950-01-01';
create or replace macro day_number(any_day) as (any_day - day_zero())::integer;

-- The bit of the year in which a day falls, by how many days back it lies.
create or replace macro year_bit(days_back) as
if(days_back // 365 < 62 and days_back >= 0, 1::bigint << (days_back // 365), 0);
