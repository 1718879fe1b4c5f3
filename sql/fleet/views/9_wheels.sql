-- One row a wagon and day on which its wheels were measured: by a gauge, or as report 2730 gives them.
create or replace view wheel_readings as
with reported as (
    select
        fleet_id, wagon, event_date, load_id, size_mm,
        regexp_extract(location, '^тележка ([12]), пара ([12]), (левое|правое)$', ['bogie', 'pair', 'side']) as place,
        concat_ws(
            '_',
            if(part_group = 'Толщина гребня', 'flange', 'rim'),
            2 * try_cast(place['bogie'] as integer) - 2 + try_cast(place['pair'] as integer),
            if(place['side'] = 'левое', 'left', 'right')
        ) as size_name,
        min(line) over (partition by fleet_id, wagon, event_date, load_id) as line
    from stg_wear
    where part_group in ('Толщина гребня', 'Толщина обода') and place['side'] != ''
),

sizes as (select * exclude (place) from reported)

select * exclude (position) from stg_wheels
union all by name
select * from sizes pivot (
    max(size_mm) for size_name in (
        'flange_1_left', 'flange_1_right', 'flange_2_left', 'flange_2_right',
        'flange_3_left', 'flange_3_right', 'flange_4_left', 'flange_4_right',
        'rim_1_left', 'rim_1_right', 'rim_2_left', 'rim_2_right',
        'rim_3_left', 'rim_3_right', 'rim_4_left', 'rim_4_right'
    )
);

-- One row an event after which earlier readings no longer hold: a planned repair, or a stop for a wheel.
-- Readings up to `last_day` may be of the wheels as they were before it.
create or replace view wheel_repairs as
with of_wheels as (
    select wording_id, bool_or(code = '102') as is_thin_flange from classed_faults
    where part = 'wheel'
    group by wording_id
)

select
    fleet_id, wagon, event_date, date_precision, is_planned,
    greatest(last_day_of(event_date, date_precision), release_date - 1) as last_day,
    not is_planned and coalesce(is_thin_flange, false) as is_thin_flange
from stg_journal
inner join wording_classes using (wording_id)
left join of_wheels using (wording_id)
where (is_planned or of_wheels.wording_id is not null) and progress is distinct from 'cancelled'
union all by name
select
    fleet_id, wagon, event_date, cast(null as varchar) as date_precision, true as is_planned, last_day,
    false as is_thin_flange
from planned_repairs
where is_registered and is_asked_fleet(fleet_id);
