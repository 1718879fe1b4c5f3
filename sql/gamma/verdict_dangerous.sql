-- 8.6, 8.7 and 10.3. One row a dangerous failure in a selected wagon's period, whether or not the wagon is ranked.
-- It counts by its worst fault. `is_open` if nothing but the catalogue's default keeps it from being negative.
-- After: gamma/pose_computed, gamma/pose
select
    wagon, event_date, wording, worst_class as failure_class, operating_months, operating_km, file, line,
    coalesce(worst_class in ('design', 'production'), false) and left_out is distinct from 'after_repair'
        as is_negative,
    not is_negative and (not is_class_given or worst_class in ('design', 'production')) as is_open,
    left_out is not distinct from 'after_repair' as is_after_repair
from located('posed_all_events')
where is_dangerous
order by position
