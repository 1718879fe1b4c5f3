-- One row: the day on which the fleet's records ended before its latest files came. Null if there were none before.
-- Files with one header are a series. Of the series that have got a new file since the latest such day, the one that
-- lagged most gives the day: it is better to call a need new twice than never.
with files as (
    select load_id, headings, loaded_at, coalesce(statements.last_day, last_date) as last_day
    from stg_loads left join statements using (fleet_id, load_id)
    where coalesce(statements.last_day, last_date) is not null
),

earlier as (
    select
        *,
        max(loaded_at) over (partition by headings) as renewed_at,
        max(loaded_at) filter (where last_day >= $as_of) over () as reached_at
    from files
    qualify last_day < $as_of
),

series as (
    select max(last_day) as ended_on, arg_max(loaded_at, last_day) as came_at, max(renewed_at) as renewed_at
    from earlier
    where loaded_at < renewed_at
    group by headings
),

furthest as (select arg_max(came_at, ended_on) as came_at from series)

select
    coalesce(
        (select min(ended_on) from series where renewed_at > (select furthest.came_at from furthest)),
        (select max(last_day) from earlier where loaded_at < reached_at)
    ) as previous_day
