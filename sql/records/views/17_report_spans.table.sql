-- One row a wagon and span that its snapshots give; 24_spans.sql explains the kinds. A wagon is followed from one
-- snapshot to the next if they are close.
with reported as (
    select *, lag(reported_on) over (partition by fleet_id, wagon order by reported_on) as previous_date
    from stg_reports
    where covered_from is not null
),

given as (
    select fleet_id, wagon, 'covered' as kind, covered_from as span_from, reported_on as span_to from reported
    union all
    select fleet_id, wagon, 'followed' as kind, previous_date + 1 as span_from, reported_on as span_to from reported
    where reported_on - previous_date between 1 and followed_gap_days()
)

select * from united('given')
