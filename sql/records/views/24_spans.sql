-- What the records cover. One row a selected wagon and span of days, both ends included. Every analysis takes its time
-- from here. Spans of one kind do not overlap; a journal's span is of all three kinds.
--   is_covered   every stop in it is known. Rates use these.
--   is_followed  the wagon was watched through it, whatever befell it. A snapshot's span starts at a stop and hides the
--                one before, so a first failure, a repeat and a trend with age use only these.
--   is_listed    the records speak of the wagon through it. What is listed and not covered, snapshots have erased.
create or replace macro spans_of(selected) as table
    with runs as (
        -- The first run reaches back to each wagon's own start. A stated start vouches for the holes after it.
        select
            runs.fleet_id,
            if(runs.run_from = facts.journal_from, date '0001-01-01', runs.run_from) as run_from,
            if(
                runs.run_to = max(runs.run_to) over (partition by runs.fleet_id) or asked_observed_from() is not null,
                facts.journal_to,
                runs.run_to
            ) as run_to
        from journal_runs as runs
        inner join fleet_facts as facts on runs.fleet_id = facts.fleet_id
        qualify asked_observed_from() is null or runs.run_from = facts.journal_from
    ),

    journaled as not materialized (
        select
            observed.*,
            greatest(runs.run_from, observed.journal_from) as span_from,
            runs.run_to as span_to
        from query_table(selected) as observed
        inner join runs on observed.fleet_id = runs.fleet_id
        where observed.is_journaled
    ),

    given as (
        select
            fleet_id,
            wagon,
            unnest(['covered', 'followed', 'listed']) as kind,
            span_from,
            span_to
        from journaled
        where reported_to is not null and span_from <= span_to
        union all by name
        select * from report_spans
        where is_asked_fleet(fleet_id)
        union all by name
        select
            fleet_id,
            wagon,
            'listed' as kind,
            date '0001-01-01' as span_from,
            reported_to as span_to
        from query_table(selected)
        where reported_to is not null
    ),

    uncut as (
        select
            *,
            true as is_covered,
            true as is_followed,
            true as is_listed
        from journaled
        where reported_to is null
        union all by name
        select
            observed.*,
            reported.span_from,
            reported.span_to,
            reported.kind = 'covered' as is_covered,
            reported.kind = 'followed' as is_followed,
            reported.kind = 'listed' as is_listed
        from united('given') as reported
        inner join query_table(selected) as observed using (fleet_id, wagon)
        where observed.reported_to is not null
    )

    select * replace (greatest(span_from, observed_from) as span_from, least(span_to, observed_to) as span_to)
    from uncut
    where greatest(span_from, observed_from) <= least(span_to, observed_to);

create or replace view spans as from spans_of('observed');

-- The spans of the wagons that can be counted, with those that are alike counted together: a few thousand rows for a
-- fleet of any size.
create or replace view cohorts as
select
    maker,
    model,
    build_date,
    span_from,
    span_to,
    is_covered,
    is_followed,
    is_listed,
    count(*) as units
from spans
where left_out is null
group by all;
