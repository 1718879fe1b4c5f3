-- Months of equal length, counted back from 0 for the one that ends on `last_day`.
create or replace macro back_of(any_day, last_day) as floor((last_day::date - any_day) / 30.4375::double)::integer;
create or replace macro back_to(back, last_day) as last_day::date - ceil(back * 30.4375::double)::integer;

-- Where a wagon stands in its life: before its `first` planned repair, or in a `later` cycle. It is `unknown` if so
-- much time passed unrecorded since the cycle began that another repair may hide in it.
create or replace macro stage_of(is_first, unrecorded_days) as
if(unrecorded_days > if(is_first, 700, 5 * 365), 'unknown', if(is_first, 'first', 'later'));

-- One row a stretch of a wagon's span within one repair cycle, in the `months` that end on `last_day`. The day of a
-- planned repair belongs to the cycle that it ends.
create or replace macro runs_of(watched, last_day, months) as table
    select
        spans.fleet_id, spans.wagon, spans.maker, spans.model, spans.build_date, spans.km_a_day, spans.span_from,
        cycles.start_date, cycles.end_date, cycles.ends_in_overhaul, cycles.depot,
        stage_of(cycles.is_first, spans.span_from - cycles.start_date) as stage,
        greatest(
            spans.span_from, cycles.start_date + (not cycles.is_first)::integer,
            months_after(last_day::date + 1, -months)
        ) as run_from,
        least(spans.span_to, cycles.end_date, last_day::date) as run_to
    from query_table(watched) as spans
    inner join cycles on spans.fleet_id = cycles.fleet_id and spans.wagon = cycles.wagon
    where spans.left_out is null and run_from <= run_to;

-- One row an uncoupling in such a stretch. `months` only spares work.
create or replace macro run_stops_of(runs_in, last_day, months) as table
    select
        runs.*,
        stops.wording_id,
        back_of(day_within(stops.first_day, stops.date_precision, runs.span_from), last_day) as back
    from query_table(runs_in) as runs
    inner join stops on runs.fleet_id = stops.fleet_id and runs.wagon = stops.wagon
    where
        not stops.is_planned
        and last_day_of(stops.first_day, stops.date_precision) >= months_after(last_day::date + 1, -months)
        and day_within(stops.first_day, stops.date_precision, runs.span_from) between runs.run_from and runs.run_to;

-- The whole months since a cycle began, in the month `back`: 0 in the month of its start.
create or replace macro phase_since(stage, start_back, back) as if(stage = 'unknown', 0, least(start_back - back, 119));

create or replace macro phase_of(stage, start_date, back, last_day) as
phase_since(stage, back_of(start_date, last_day), back);
