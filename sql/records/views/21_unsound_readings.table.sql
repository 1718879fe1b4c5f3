-- One row a mileage since build that is impossible, or that another reading of its wagon contradicts.
select
    fleet_id, wagon, load_id, line, read_on, has_fallen,
    if(is_possible and (has_fallen or will_fall), 'mileage_falls', 'mileage_implausible') as cause
from judged_readings('build_readings')
where not is_sound
