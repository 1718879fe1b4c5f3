-- One row a wagon that a snapshot, a card or a mileage reading speaks of: the latest report of its next planned repair,
-- and of its mileage since the last one. `left_km` is null where the wagon has no limit.
create or replace view wagon_states as
with reports as (
    select *, load_id * 4294967296 + line as position from stg_reports
    union all by name
    select * replace (mileage_date as reported_on) from stg_mileages
),

standing as (
    select * from reports
    anti join diagnoses  -- A planned repair since then has made the report void.
        on
            reports.fleet_id = diagnoses.fleet_id and reports.wagon = diagnoses.wagon and build_year is null
            and is_repair and event_date > reported_on and event_date <= coalesce(asked_as_of(), date 'infinity')
    where coalesce(reported_on <= asked_as_of(), true)
)

select
    fleet_id,
    wagon,
    max(build_year) as build_year,
    arg_max(struct_pack(date := next_repair_date, kind := next_repair_kind, load_id, line), (reported_on, position))
    filter (where next_repair_date is not null) as next_repair,
    arg_max(
        struct_pack(
            date := mileage_date, since_km := mileage_since_repair_km, limit_km, left_km, is_out_of_service,
            load_id, line
        ),
        (mileage_date, position)
    ) filter (where mileage_date is not null) as mileage
from standing
group by fleet_id, wagon;

-- One row a selected wagon that the records themselves mark out, with no law applied: it has long stood in repair, or
-- is past the date or the mileage of its next planned repair. Its stay must reach the last month of the records.
create or replace view flagged_wagons as
select
    observed.wagon,
    stays.event_date as standing_since,
    next_repair['date'] as next_repair_date,
    mileage['left_km'] as left_km,
    coalesce(next_repair_date < observed_to or left_km < 0, false) as is_past_repair
from observed
left join wagon_states using (fleet_id, wagon)
left join stays
    on
        observed.wagon = stays.wagon and observed.fleet_id = stays.fleet_id and is_going_on and is_in_repair(progress)
        and idle_to - event_date > standing_days() and idle_to >= least(as_of, latest_date) - 31
where standing_since is not null or is_past_repair;
