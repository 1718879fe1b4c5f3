-- One row a branch and numbered day, or month: the counts that methods/records/calendar.py describes.
-- Needs: wagon_branches, the wagons that belong to a branch.
with reported as (
    select stops.* from stops
    semi join stg_reports as reports on stops.wagon = reports.wagon and stops.first_day = reports.covered_from
    semi join wagons on stops.fleet_id = wagons.fleet_id and stops.wagon = wagons.wagon and wagons.is_journaled
    where not is_planned
),

statuses as (select wording_id, status from wording_classes),

counted as (
    select
        fleet_id, wagon, first_day, date_precision, is_journaled and not is_planned as uncouplings,
        (uncouplings and status is distinct from 'accounted') as routine, stops.is_planned as repairs
    from stops inner join statuses using (wording_id)
    union all by name
    select fleet_id, wagon, first_day, date_precision, true as reported, not is_journaled as unlisted from reported
)

select
    coalesce(branch, 0) as branch, day_number(first_day) as first_day,
    day_number(last_day_of(first_day, date_precision)) as last_day,
    coalesce(count_if(columns(['uncouplings', 'routine', 'repairs', 'reported', 'unlisted'])), 0)::double
from counted left join wagon_branches using (wagon)
where is_asked_fleet(fleet_id) and first_day <= records_end()
group by all
