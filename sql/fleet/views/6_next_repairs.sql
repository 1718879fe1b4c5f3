create or replace view usual_intervals as
select * exclude (km_a_day) from fleet_habits
where asked_as_of() is null and is_asked_fleet(fleet_id)
union all
select * from intervals_as_of
where asked_as_of() is not null;

-- One row a selected wagon: its last planned repair, and its next. That comes at the date that the railway states or
-- when its mileage runs out, whichever is first; else after the usual interval, unless that is long past.
create or replace view next_repairs as
with latest as (
    select
        fleet_id,
        wagon,
        max(event_date) as event_date
    from diagnoses
    where is_repair and event_date <= asked_as_of()
    group by fleet_id, wagon
),

dated as (
    select
        own.*,
        if(asked_as_of() is null, own.last_planned_date, latest.event_date) as repaired_on,
        states.next_repair['date'] as stated_date,
        states.next_repair['kind'] as stated_kind,
        states.mileage['date'] + least(
            9000, greatest(states.mileage['left_km'], 0) / greatest(coalesce(own.km_a_day, paces.km_a_day), 1)
        )::integer as mileage_date_reached,
        if(
            states.mileage['left_km'] <= 0
            or (states.mileage['left_km'] is not null and coalesce(own.km_a_day, paces.km_a_day) is not null),
            mileage_date_reached,
            null
        ) as run_out_date,
        coalesce(repaired_on + usual.later_days, own.build_date + usual.first_days) as usual_date
    from in_fleet as own
    inner join usual_intervals as usual on own.fleet_id = usual.fleet_id
    inner join fleet_habits as paces on own.fleet_id = paces.fleet_id
    left join latest on own.fleet_id = latest.fleet_id and own.wagon = latest.wagon
    left join wagon_states as states on own.fleet_id = states.fleet_id and own.wagon = states.wagon
)

select
    * exclude (mileage_date_reached),
    least(run_out_date, coalesce(stated_date, if(usual_date >= last_date - 90, usual_date, null))) as next_repair_date,
    case next_repair_date
        when stated_date then 'stated'
        when run_out_date then 'mileage'
        when usual_date then 'usual'
    end as next_repair_by
from dated;
