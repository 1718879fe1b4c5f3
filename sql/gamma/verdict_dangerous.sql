-- One row a dangerous failure that bears on the verdict, the gravest first.
-- After: gamma/pose_computed, gamma/pose
select wagon, event_date, wording, failure_class, operating_months, operating_km, is_negative, file, line
from located('posed_dangerous')
order by is_negative desc, operating_months, position
