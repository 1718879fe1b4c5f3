-- One row a quarantined journal line that a new row of the load $load surely fixes. A row with another day or wagon may
-- be another stop, so its file must also repeat the lines around the bad one. No finding is made milder this way.
-- Needs: candidates, the rejected lines that a new line equals in all but the bad cell, whose `field` is given.
with new_rows as (
    select * from journal_rows
    where load_id = $load and not is_derived
),

repeated as (
    select old_load_id as row_load_id, old_line as row_line, true as is_repeated from repeats
    where load_id = $load
),

-- A held row has no cells, so it is known by what it says.
held as (
    select
        new_rows.line, held.load_id as fixed_load_id, held.line as fixed_line,
        if(held.event_date = new_rows.event_date, 'build_date', 'event_date') as field
    from journal_rows as held inner join new_rows using (fleet_id, wagon, wording_id)
    anti join repeated on held.load_id = row_load_id and held.line = row_line
    where
        held.state in ('before_registered_build', 'two_build_dates') and held.load_id < $load
        and (held.mileage_km, held.failure_class, held.status, held.is_dangerous, held.needs_overhaul)
        is not distinct from
        (new_rows.mileage_km, new_rows.failure_class, new_rows.status, new_rows.is_dangerous, new_rows.needs_overhaul)
),

alike as (
    from candidates
    union all
    from held
),

told as (
    select load_id, line, load_id as row_load_id, line as row_line from journal_rows
    where not is_derived and load_id in (select alike.fixed_load_id from alike)
    union all
    select load_id, line, old_load_id as row_load_id, old_line as row_line from repeats
    where load_id in (select alike.fixed_load_id from alike)
),

sound_lines as (
    select distinct load_id, line, coalesce(is_repeated, false) as is_repeated
    from told anti join waiting_lines using (load_id, line) left join repeated using (row_load_id, row_line)
)

select alike.line, fixed_load_id, fixed_line from alike
inner join new_rows on alike.line = new_rows.line
inner join loads on alike.fixed_load_id = loads.load_id
asof left join sound_lines as above on alike.fixed_load_id = above.load_id and alike.fixed_line > above.line
asof left join sound_lines as below on alike.fixed_load_id = below.load_id and alike.fixed_line < below.line
where
    case
        when field in ('wagon', 'event_date')
            then new_rows.event_date <= loads.last_date and least(above.is_repeated, below.is_repeated)
        when field = 'is_dangerous' then new_rows.is_dangerous
        when field = 'needs_overhaul' then new_rows.needs_overhaul
        when field = 'status' then new_rows.status = 'accounted'
        when field = 'failure_class' then new_rows.failure_class in ('design', 'production')
        else true
    end
-- One row is not the fix of two lines of a file.
qualify count(*) over (partition by alike.line, fixed_load_id) = 1
