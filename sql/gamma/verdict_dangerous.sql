-- 8.6, 8.7 and 10.3. One row a dangerous failure in a selected wagon's period, whether or not the wagon is ranked.
-- It counts by its worst fault. `is_open` if all that keeps it from being negative is that no person has classed it,
-- or its being `unplaced`: perhaps not of this period, or of these wagons.
select
    wagon, event_date, wording, worst_class as failure_class, operating_months, operating_km, file, line,
    case left_out when 'after_repair' then 'dangerous_after_repair' when 'no_maker' then left_out end as unplaced,
    is_surely_grave and unplaced is null as is_negative,
    not is_negative and (not is_class_given or worst_class in ('design', 'production')) as is_open
from located('gamma_events')
where is_dangerous
order by position
