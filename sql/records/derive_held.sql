-- One row a stored journal row that another file keeps in quarantine. It counts again as soon as the cause is gone.
-- Needs: own_rows.
with register as (
    select wagon, build_date from stg_wagons
    union all
    select renumberings.former_number as wagon, build_date from stg_wagons inner join renumberings using (fleet_id)
    where wagon = current_number
),

outvoted as (
    select load_id, line from doubts semi join stg_loads using (load_id)
    where cause = 'two_build_dates'
),

held as (
    select load_id, line, 'before_registered_build' as held_for from own_rows inner join register using (wagon)
    where last_day_of(event_date, date_precision) < register.build_date
    union all
    -- Where a file gives a wagon two build dates, only a register can settle it.
    select load_id, line, 'two_build_dates' as held_for from own_rows anti join register using (wagon)
    where
        (load_id, line) in (select (outvoted.load_id, outvoted.line) from outvoted)
        or (load_id, line) in (select (old_load_id, old_line) from repeats semi join outvoted using (load_id, line))
)

select distinct * from held
