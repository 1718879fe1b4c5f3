-- One row a wagon: its outcome for the usual question, before it is aged to the as-of date.
with selected as (from refreshed('observed')),

periods as (from periods_of('selected')),

systematised as not materialized (
    select * from refreshed('stored_gamma_systematised')
    where is_asked_fleet(fleet_id)
)

select * from outcomes_of('periods', 'systematised')
