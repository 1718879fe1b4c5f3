-- One row a stop of a selected wagon while it was observed, with the stretch that it ends. That stretch began at build,
-- at a planned repair (`first`) or at an uncoupling (`between`); `spell` is null where it began before observation.
create or replace view watched_stops as
select
    stops.*,
    observed.maker,
    observed.model,
    observed.build_date,
    observed.observed_to,
    case
        when stops.last_date >= observed.observed_from then if(stops.was_planned, 'first', 'between')
        when observed.observed_from = observed.build_date then 'first'
    end as spell,
    stops.event_date - coalesce(stops.last_date, observed.build_date) as days,
    coalesce(
        stops.mileage_km - if(stops.last_date is null, 0, stops.last_km),
        stops.since_km - if(stops.last_date is null, 0, stops.last_since_km)
    ) as km
from stops
inner join observed on stops.fleet_id = observed.fleet_id and stops.wagon = observed.wagon
where observed.left_out is null and stops.event_date between observed.observed_from and observed.observed_to;

-- One row a stretch of running: those that a stop ends, and each wagon's last, which the end of observation does.
-- `is_open_ended` marks a last stretch that no mileage reading ends.
create or replace view spells as
select
    spell,
    not is_planned as is_failed,
    days,
    false as is_open_ended,
    km
from watched_stops
where spell is not null
union all
select
    if(not latest.is_planned, 'between', 'first') as spell,
    false as is_failed,
    observed.observed_to - coalesce(latest.event_date, observed.build_date) as days,
    observed.mileage_as_of != observed.observed_to or observed.mileage_km is null as is_open_ended,
    if(is_open_ended, null, observed.mileage_km - if(latest.wagon is null, 0, latest.mileage_km)) as km
from observed
left join stops as latest
    on
        observed.fleet_id = latest.fleet_id
        and observed.wagon = latest.wagon
        and observed.observed_to >= latest.event_date
        and (latest.next_date is null or observed.observed_to < latest.next_date)
        -- Only to spare work: no other stop can be a wagon's last.
        and (latest.next_date is null or latest.next_date > (select min(other.observed_to) from observed as other))
where
    observed.left_out is null
    and coalesce(latest.event_date, observed.build_date) between observed.observed_from and observed.observed_to - 1;
