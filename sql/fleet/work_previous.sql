-- One row: the day on which the fleet's records ended before its latest files came. Files with one header are a series,
-- and the last but one of a series tells that best. Else it is the end of any earlier file. Null if there is none.
with files as (
    select load_id, headings, coalesce(statements.last_day, last_date) as last_day
    from stg_loads left join statements using (fleet_id, load_id)
    where coalesce(statements.last_day, last_date) is not null
),

earlier as (
    select
        last_day,
        load_id < max(load_id) over (partition by headings) as is_of_series,
        load_id < max(load_id) filter (where last_day >= $as_of) over () as is_earlier
    from files
)

select coalesce(max(last_day) filter (where is_of_series), max(last_day) filter (where is_earlier)) as previous_day
from earlier
where last_day < $as_of
