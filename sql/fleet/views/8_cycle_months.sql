-- Where a wagon stands in its life: before its `first` planned repair, or in a `later` cycle. It is `unknown` if so
-- much time passed unrecorded since the cycle began that another repair may hide in it.
create or replace macro stage_of(is_first, unrecorded_days) as
case
    when unrecorded_days > if(is_first, shortest_cycle_days(), 365 * longest_cycle_years()) then 'unknown'
    when is_first then 'first'
    else 'later'
end;

-- The whole months since a cycle began, up to ten years: 0 in the month of its start.
create or replace macro phase_of(stage, started_ago, months_ago) as
if(stage = 'unknown', 0, least(started_ago - months_ago, 119));

-- One row a run: a stretch of a wagon's span within one repair cycle, in the period asked. The day of a planned repair
-- belongs to the cycle that it ends.
create or replace view runs as
select
    fleet_id, wagon, maker, model, build_date, km_a_day, span_from, is_covered, is_followed, end_date, ends_in_overhaul,
    spelled(cycles.fleet_id, 'depot', depot) as depot,
    stage_of(is_first, span_from - start_date) as stage,
    months_ago_of(start_date) as started_ago,
    months_ago_of(build_date) as built_ago,
    greatest(span_from, start_date + (not is_first)::integer, asked_first_day()) as run_from,
    least(span_to, end_date, asked_last_day()) as run_to
from spans inner join cycles using (fleet_id, wagon)
where left_out is null and (is_covered or is_followed) and run_from <= run_to;

-- One row an uncoupling in a run.
create or replace view run_uncouplings as
select runs.*, wording_id, months_ago_of(day_within(first_day, date_precision, span_from)) as months_ago
from runs inner join stops using (fleet_id, wagon)
where
    not is_planned
    and day_within(first_day, date_precision, span_from) between run_from and run_to
    and last_day_of(first_day, date_precision) >= asked_first_day();  -- Only to spare work.

-- One row a set of like runs and month of equal length, with the `days` that each run has in that month.
create or replace macro by_month(alike_runs) as table
    with months as (
        select *, unnest(range(months_ago_of(run_to), months_ago_of(run_from) + 1)) as months_ago
        from query_table(alike_runs)
    )

    select
        *,
        end_of_month(months_ago + 1) + 1 as month_from,
        end_of_month(months_ago) as month_to,
        shared_days(run_from, run_to, month_from, month_to) as days
    from months;
