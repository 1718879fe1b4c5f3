-- The day from which diagnostics look back: that of the ones before, or of the build. Where unrecorded time before the
-- span may hide later ones, it is the fleet's usual interval earlier.
create or replace macro sound_on(previous_date, event_date, span_from, usual_days) as
if(
    previous_date >= span_from or event_date - previous_date <= double_cycle() * usual_days,
    previous_date,
    event_date - usual_days
);

-- One row a span in which cracks would be on record. A list of planned repairs has those found at them, if it names any
-- crack at all. It cannot show those found in service, so its time `is_served` only where no journal can.
-- `usual_days` are the fleet's between planned repairs, or else those that most wagons are allowed.
create or replace view crack_spans as
select
    fleet_id, wagon, maker, model, build_date, km_a_day, stated_from, left_out, span_from, span_to,
    span_from as enter_date,
    span_to as exit_date,
    spans.is_covered or is_planned_only as is_covered,
    spans.is_followed or is_planned_only as is_followed,
    not is_planned_only or not is_journaled as is_served,
    coalesce(later_days, usual_cycle_days()) as usual_days
from spans inner join usual_intervals using (fleet_id)
where
    spans.is_covered
    or spans.is_followed
    or (
        is_planned_only
        and (select count(*) > 0 from counted_cracks inner join stg_loads using (load_id) where covers = 'planned')
    );

-- One row a span with deep diagnostics in it: the time whose hidden cracks they would have found. That runs from the
-- diagnostics before the span to the last in it. Those on a stated first day of observation only open it.
create or replace view examined_spans as
with within as (
    select
        crack_spans.* exclude (enter_date, exit_date),
        min(coalesce(previous_date, build_date)) as previous_date,
        min(event_date) as first_date,
        max(event_date) as exit_date
    from crack_spans inner join diagnoses using (fleet_id, wagon)
    where left_out is null and event_date between span_from and span_to and event_date is distinct from stated_from
    group by all
)

select *, sound_on(previous_date, first_date, span_from, usual_days) as enter_date from within;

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
