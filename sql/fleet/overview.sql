-- One row: the last covered day of the selected wagons, and whether the fleet's records have any release date.
-- After: fleet/overview_keep
select
    max(span_to) filter (where is_covered) as covered_to,
    exists(select 1 from stg_journal where release_date is not null) as has_releases
from selected_cohorts
