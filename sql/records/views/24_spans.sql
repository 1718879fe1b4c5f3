-- What the records cover. One row a selected wagon and span of days, both ends included. Every analysis takes its time
-- from here. Spans of one kind do not overlap; a journal's span is of all three kinds.
--   is_covered   every stop in it is known. Rates use these.
--   is_followed  the wagon was watched through it, whatever befell it. A snapshot's span starts at a stop and hides the
--                one before, so a first failure, a repeat and a trend with age use only these.
--   is_listed    the records speak of the wagon through it. What is listed and not covered, snapshots have erased.
--   is_planned_only  only its planned repairs are known, and what was found at them. It is of no other kind.
-- A question only cuts the stored spans, to its wagons and to the days that it looks at.
create or replace macro spans_of(selected) as table
    select
        observed.*,
        stored.* exclude (fleet_id, wagon) replace (
            greatest(stored.span_from, observed.observed_from) as span_from,
            least(stored.span_to, observed.observed_to) as span_to
        )
    from query_table(selected) as observed
    inner join wagon_spans as stored using (fleet_id, wagon)
    where greatest(stored.span_from, observed.observed_from) <= least(stored.span_to, observed.observed_to);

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
