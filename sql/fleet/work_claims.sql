-- One row a stop of a selected wagon for which a claim can still be made, $months months being allowed for one. The
-- railway marked it for a claim (912, 913 or 914), or it was an uncoupling for a fault of workmanship.
-- Whoever made the last planned repair answers for it; before the first, the maker does.
with faulty as (
    select distinct wording_id from classed_faults inner join catalogue using (code)
    where workmanship
),

grounds as (
    select
        wording_id,
        list_has_any(remarks, ['912', '913', '914']) as is_marked,
        list_contains(remarks, '914') as is_makers,
        wording_id in (from faulty) as is_faulty
    from wording_meanings
    where is_marked or is_faulty
),

claims as (
    select events.*, is_marked, is_makers, maker
    from events
    inner join grounds using (wording_id)
    inner join observed using (fleet_id, wagon)
    where
        event_date between months_after($as_of, -$months) and $as_of
        and (
            is_marked
            -- Unless the commission has found that it was damaged in use.
            or is_faulty and not is_planned
            and not (is_class_given and failure_class in ('operational', 'dependent'))
        )
)

select
    claims.wagon, event_date, months_after(event_date, $months) as deadline, is_marked, wording,
    name_ru as fault_ru, name_en as fault_en, file, line,
    if(is_makers, null, spelled(claims.fleet_id, 'depot', cycles.depot)) as answering_depot,
    if(is_makers or (is_first and event_date - start_date <= one_cycle_days()), maker, null) as answering_maker
from located('claims') as claims
left join cycles
    on
        claims.fleet_id = cycles.fleet_id and claims.wagon = cycles.wagon
        and event_date > start_date and coalesce(event_date <= end_date, true)
qualify row_number() over (partition by claims.wagon, event_date order by is_marked desc, position asc) = 1
