-- The day from which diagnostics look back: that of the ones before, or of the build. Where unrecorded time before the
-- span may hide later ones, it is the fleet's usual interval earlier, or the two years that most wagons are allowed.
create or replace macro sound_on(previous_date, event_date, span_from, usual_days) as
if(
    previous_date >= span_from or event_date - previous_date <= 1.6 * coalesce(usual_days, 730),
    previous_date,
    event_date - coalesce(usual_days, 730)
);

-- One row a span in which cracks would be on record. A list of planned repairs has those found at them, if it names any
-- crack at all. It cannot show those found in service, so its time `is_served` only where no journal can.
create or replace view crack_spans as
select
    spans.* replace (
        spans.is_covered or spans.is_planned_only as is_covered,
        spans.is_followed or spans.is_planned_only as is_followed
    ),
    (not spans.is_planned_only or not spans.is_journaled) as is_served
from spans
where
    spans.is_covered
    or spans.is_followed
    or (
        spans.is_planned_only
        and (select count(*) > 0 from cracks inner join stg_loads using (load_id) where stg_loads.covers = 'planned')
    );

-- One row a span with deep diagnostics in it: the time whose hidden cracks they would have found. That runs from the
-- diagnostics before the span to the last in it. Those on a stated first day of observation only open it.
create or replace view examined_spans as
with within as (
    select
        spans.fleet_id, spans.wagon, spans.maker, spans.model, spans.build_date, spans.km_a_day,
        spans.span_from, spans.span_to, spans.is_covered, spans.is_followed, spans.is_served,
        min(diagnoses.event_date) as first_date,
        max(diagnoses.event_date) as exit_date,
        min(coalesce(diagnoses.previous_date, spans.build_date)) as previous_date
    from crack_spans as spans
    inner join diagnoses on spans.fleet_id = diagnoses.fleet_id and spans.wagon = diagnoses.wagon
    where
        spans.left_out is null
        and diagnoses.event_date between spans.span_from and spans.span_to
        and diagnoses.event_date is distinct from spans.stated_from
    group by all
)

select
    within.* exclude (first_date, previous_date),
    sound_on(within.previous_date, within.first_date, within.span_from, usual.later_days) as enter_date
from within
inner join usual_intervals as usual on within.fleet_id = usual.fleet_id;

-- Cracks, with the `diagnosed_on` and `previous_date` of the diagnostics that found them, if any did. A row that says
-- it is an unplanned repair was found in service, unless it is of their very day.
create or replace macro with_diagnostics(cracked) as table
    select
        cracks.*,
        diagnoses.event_date as diagnosed_on,
        if(diagnoses.wagon is null, null, coalesce(diagnoses.previous_date, cracks.build_date)) as previous_date
    from query_table(cracked) as cracks
    left join diagnoses
        on
            cracks.fleet_id = diagnoses.fleet_id
            and cracks.wagon = diagnoses.wagon
            and cracks.recorded_on between diagnoses.event_date and diagnoses.last_day
            and (not cracks.is_unplanned or (cracks.recorded_on = diagnoses.event_date and cracks.is_by_day))
    qualify row_number() over (partition by cracks.load_id, cracks.line, cracks.part order by diagnoses.event_date) = 1;
