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

-- Every wagon goes to a planned repair within about five years, so one that is older at the journal's first day has a
-- past that the journal lacks. Where enough wagons are that old, the journal is a window for the younger ones too.
create or replace macro is_old(build_date, first_date) as build_date < first_date - interval 5 year;
create or replace macro is_window(old_wagons, wagons) as
old_wagons > 0 and old_wagons >= least(10, greatest(2, 0.05 * wagons), wagons / 2);
