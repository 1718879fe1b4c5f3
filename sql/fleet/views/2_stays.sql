-- One row a stop that is not released: the last day on which a load said so, whether it stored the row or repeated it.
create or replace view unreleased as
with open_stops as (
    select distinct fleet_id, wagon, event_date from stg_journal
    where is_in_repair(progress)
)

select fleet_id, wagon, event_date, max(last_date) as confirmed_on
from open_stops
inner join renumbered('file_rows') using (fleet_id, wagon, event_date)
inner join loads using (fleet_id, load_id)
group by all;

-- One row a stop and covered span that it reaches into: the wagon stood from `idle_from` up to `idle_to`, that day not
-- included. A wagon's last stop with no release is taken to go on for a while after the last word of it.
-- `is_known` is false where the stay's end is unknown; `idle_to` is then the last day that it is known to have stood.
create or replace view stays as
select
    fleet_id, wagon, event_date, progress, next_date,
    greatest(event_date, if(next_date is null, confirmed_on, null)) as stood_on,
    release_date is not null and date_precision is null as is_released,
    release_date is null and date_precision is null and next_date is null and coalesce(progress != 'ended', true)
    and span_to - stood_on <= longest_stop_days() as is_going_on,
    is_released or is_going_on as is_known,
    greatest(event_date, span_from) as idle_from,
    least(span_to, case when is_released then least(release_date, next_date) when not is_going_on then stood_on end)
        as idle_to
from stops
inner join spans using (fleet_id, wagon)
left join unreleased using (fleet_id, wagon, event_date)
where is_covered and left_out is null and idle_to >= idle_from;
