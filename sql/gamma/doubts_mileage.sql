-- One row a line to mend, for each wagon whose mileage could be on either side of the requirement: its unsound
-- readings, or else the line that has no mileage.
with unsound as (from gamma_readings where not is_sound)

select
    'mileage' as cause, wagon, coalesce(unsound.load_id, ranked.load_id) as load_id,
    coalesce(unsound.line, ranked.line) as line
from gamma_3_earliest as ranked left join unsound using (fleet_id, wagon)
where is_km_in_doubt
