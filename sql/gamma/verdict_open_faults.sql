-- One row a wagon with unclassified faults: how it stands now, and how it would with each of them accounted.
-- After: gamma/pose_computed, gamma/pose
with open as (
    select wagon, list_sort(list(distinct shorts(operating_months, operating_km, false, $months, $km))) as options
    from posed_open_faults
    group by wagon
)

select wagon, outcome, shorts(operating_months, operating_km, is_single_criterion, $months, $km) as shorts, options
from posed_earliest inner join open using (wagon)
