-- One row a wagon and span that its snapshots give; 24_spans.sql explains the kinds. Two stops seldom fall between
-- snapshots that are at most 16 days apart, so the wagon is followed from the one to the other.
with reported as (
    select
        fleet_id,
        wagon,
        covered_from,
        reported_on,
        lag(reported_on) over (partition by fleet_id, wagon order by reported_on) as last_reported_on
    from stg_reports
    where covered_from is not null
),

given as (
    select
        fleet_id,
        wagon,
        'covered' as kind,
        covered_from as span_from,
        reported_on as span_to
    from reported
    union all
    select
        fleet_id,
        wagon,
        'followed' as kind,
        last_reported_on + 1 as span_from,
        reported_on as span_to
    from reported
    where reported_on - last_reported_on between 1 and 16
)

select * from united('given')
