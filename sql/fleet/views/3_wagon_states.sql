-- One row a wagon that a snapshot, a card or a mileage reading tells of: the latest word on its next planned repair and
-- on its mileage since the last one. `left_km` is null where the wagon has no limit.
create or replace view wagon_states as
with words as (
    select
        * exclude (covered_from, build_date, last_repair_date),
        load_id * 4294967296 + line as position
    from stg_reports
    union all by name
    select
        * exclude (reported_on),
        mileage_date as reported_on
    from stg_mileages
),

known as (
    select * from words
    where
        coalesce(reported_on <= asked_as_of(), true)
        -- A planned repair since then has made that word void.
        and not exists (
            select 1 from planned_repairs as repairs
            where
                repairs.fleet_id = words.fleet_id
                and repairs.wagon = words.wagon
                and repairs.is_done
                and repairs.event_date > words.reported_on
                and coalesce(repairs.event_date <= asked_as_of(), true)
                and words.build_year is null
        )
)

select
    fleet_id,
    wagon,
    max(build_year) as build_year,
    arg_max(
        { 'date': next_repair_date, 'kind': next_repair_kind, 'load_id': load_id, 'line': line },
        (reported_on, position)
    )
    filter (where next_repair_date is not null) as next_repair,
    arg_max(
        {
            'date': mileage_date,
            'since_km': mileage_since_repair_km,
            'limit_km': limit_km,
            'left_km': left_km,
            'is_out_of_service': is_out_of_service,
            'load_id': load_id,
            'line': line
        },
        (mileage_date, position)
    ) filter (where mileage_date is not null) as mileage
from known
group by fleet_id, wagon;

-- One row a selected wagon that the records themselves mark out, with no law applied: it has stood in repair for over
-- 30 days, or is past the date or the mileage of its next planned repair.
create or replace view flagged_wagons as
with standing as (
    select
        stays.fleet_id,
        stays.wagon,
        stays.event_date as standing_since
    from stays
    inner join fleet_facts as facts on stays.fleet_id = facts.fleet_id
    where
        stays.is_going_on
        and stays.progress in ('waiting', 'open')
        and stays.idle_to - stays.event_date > 30
        and stays.idle_to >= least(asked_as_of(), facts.latest_date) - 31
)

select
    observed.wagon,
    standing.standing_since,
    states.next_repair['date'] as next_repair_date,
    states.mileage['left_km'] as left_km,
    coalesce(next_repair_date < observed.observed_to or left_km < 0, false) as is_past_repair
from observed
left join standing on observed.fleet_id = standing.fleet_id and observed.wagon = standing.wagon
left join wagon_states as states on observed.fleet_id = states.fleet_id and observed.wagon = states.wagon
where standing.standing_since is not null or is_past_repair;
