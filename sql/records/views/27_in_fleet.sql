-- One row a snapshot of which half the wagons or more were in a later one: the day of the next. A wagon that it was the
-- last to name has left the fleet by then. A request about other wagons, or about a few, shows no such thing.
create or replace view succeeded_snapshots as
with snapshots as (
    select
        fleet_id,
        load_id,
        last_date,
        rows_added + rows_updated + rows_known as wagons
    from stg_loads
    where covers = 'latest' and load_id not in (select line_origins.load_id from line_origins)
),

last_named as (
    select
        snapshot_load_id as load_id,
        count(*) as wagons
    from wagons
    where is_asked_fleet(fleet_id)
    group by all
)

select
    earlier.load_id,
    min(later.last_date) as next_date
from snapshots as earlier
inner join last_named on earlier.load_id = last_named.load_id and 2 * last_named.wagons <= earlier.wagons
inner join snapshots as later on earlier.fleet_id = later.fleet_id and earlier.last_date < later.last_date
group by earlier.load_id;

-- `observed`, with the wagons that are gone by the as-of date left out too. One whose row in a later snapshot waits in
-- quarantine is not gone, and neither is one that has stopped or passed a gauge since.
-- A wagon that lacks a build date is left out, but need not be `is_gone`: its wheels and its stays still matter.
create or replace view in_fleet as
with unread as (
    select unnest(quarantine.cells) as cell from quarantine
    inner join stg_loads as loads on quarantine.load_id = loads.load_id
    where loads.covers = 'latest' and loads.last_date > (select min(next_date) - 1 from succeeded_snapshots)
),

placed as (
    select
        observed.*,
        least(as_of, latest_date) as last_date,
        case
            when observed.observed_to < last_date or observed.written_off_on <= last_date then 'no_longer_observed'
            when
                snapshots.next_date <= last_date
                and coalesce(greatest(last_event_date, reported_to, gauged_on) < snapshots.next_date, true)
                and observed.wagon not in (select trim(unread.cell) from unread)
                then 'no_longer_reported'
        end as why_gone
    from observed
    left join succeeded_snapshots as snapshots on observed.snapshot_load_id = snapshots.load_id
)

select * exclude (why_gone) replace (coalesce(left_out, why_gone) as left_out), why_gone is not null as is_gone
from placed;
