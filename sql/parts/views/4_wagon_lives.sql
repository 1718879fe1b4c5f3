-- The time that wagons were watched and stayed sound. Most wagons have one life for all their parts, so a row with no
-- `part` holds for every part. A wagon in `own_lives` differs for one part, and is corrected in three steps.
-- Ages count from `made_date`, or else from the build.
create or replace macro sound_lives_in(watched) as table
    with own as (
        select spans.*, part, foundry, made_year, event_date, set_fitted_date, set_made_date as made_date
        from query_table(watched) as spans inner join own_lives using (fleet_id, wagon)
    )

    select *, 1 as units from query_table(watched)
    union all by name
    -- Its span is taken out again for that part.
    select * exclude (foundry, made_year, made_date), -1 as units from own
    union all by name
    -- It is put back up to the fitting of a set of another age.
    select
        * exclude (foundry, made_year, made_date) replace (least(exit_date, set_fitted_date) as exit_date),
        1 as units
    from own
    where set_fitted_date > enter_date
    union all by name
    -- From then on it is that set's, unless it has cracked.
    select * replace (greatest(enter_date, set_fitted_date) as enter_date), 1 as units from own
    where coalesce(event_date > span_to, true) and coalesce(set_fitted_date < exit_date, true);

-- The same for the time that deep diagnostics looked back on.
create or replace view examined_lives as
with examined as materialized (from examined_spans)

select *, false as is_failed, null::date as sound_date from sound_lives_in('examined');

-- How long wagons were watched for the first crack of each part; unrecorded years are late entry. A crack that
-- diagnostics found arose after `sound_date`.
create or replace view wagon_lives as
with served as not materialized (
    select * from crack_spans
    where is_served and left_out is null
),

cracked as (
    select
        wagon, maker, model, build_date, km_a_day, is_covered, is_followed, part, foundry, made_year, load_id, line,
        set_made_date as made_date,
        1 as units,
        event_date >= span_from and coalesce(diagnosed_on != stated_from, true) as is_failed,
        if(is_failed, null, 'failed_before') as left_out,
        if(
            diagnosed_on is null,
            null,
            greatest(set_fitted_date, sound_on(previous_date, diagnosed_on, span_from, usual_days))
        ) as sound_date,
        greatest(set_fitted_date, least(span_from, sound_date)) as enter_date,
        event_date as exit_date
    from own_lives inner join crack_spans using (fleet_id, wagon)
    where event_date <= span_to and crack_spans.left_out is null
    qualify is_failed or span_from = min(span_from) over (partition by fleet_id, wagon, part, is_covered, is_followed)
)

select *, false as is_failed from sound_lives_in('served')
union all by name
from cracked;
