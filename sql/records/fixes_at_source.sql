-- One row a quarantined journal line that a new row of the load $load fixes. A row of a later day fixes nothing,
-- however alike it is: that is the wagon's next stop for the same fault.
-- Needs: candidates, the rejected lines that a new line equals in all but the bad cell.
with new_rows as (
    select * from journal_rows
    where load_id = $load and not is_derived
),

-- A held row has no cells, so it is known by what it says.
held as (
    select new_rows.line, held.load_id as fixed_load_id, held.line as fixed_line
    from journal_rows as held inner join new_rows using (fleet_id, wagon, wording_id)
    where
        held.state in ('before_registered_build', 'two_build_dates') and held.load_id < $load
        and held.mileage_km is not distinct from new_rows.mileage_km
        and (held.load_id, held.line) not in (select (old_load_id, old_line) from repeats where load_id = $load)
),

alike as (
    from candidates
    union all
    from held
)

select alike.* from alike
inner join new_rows on alike.line = new_rows.line
inner join loads on alike.fixed_load_id = loads.load_id
where new_rows.event_date <= loads.last_date
