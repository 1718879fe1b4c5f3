-- One row: the last day of the selected wagons that is covered or under a question,
-- and whether the fleet's records have any release date.
select
    greatest(
        max(span_to) filter (where is_covered),
        (select max(last_day) from questions where is_about_days and is_asked_fleet(fleet_id))
    ) as covered_to,
    (select count(release_date) > 0 from stg_journal) as has_releases
from cohorts
