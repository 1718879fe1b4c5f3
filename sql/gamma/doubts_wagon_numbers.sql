-- One row a wagon whose number has a wrong check digit, among many right ones, and which no register confirms.
with warned as (
    select distinct wagon from stg_journal inner join doubts using (load_id, line)
    where
        cause in ('check_digit', 'not_a_wagon_number')
        and wagon not in (select wagon from wagons where is_asked_fleet(fleet_id) and load_id is not null)
)

select
    'wagon_number' as cause, wagon, load_id, line, outcome = 'failed' as may_fail, outcome = 'repaired' as may_end,
    if(left_out is null, least_months, null) as months, least_km as km
from gamma_wagons semi join warned using (wagon)
where
    (select count(others.wagon) from warned as others)
    <= (select mistyped_share() * wagons from fleet_facts where is_asked_fleet(fleet_id))
