-- One row a cohort, or one for the whole test, in which a ranked wagon's period rests on an unconfirmed statement.
with periods as (
    select
        fleet_id, wagon, cohort_of(asked_cohorts(), maker, model, build_date) as cohort, start_date as first_day,
        ran_to as last_day
    from gamma_3_earliest
)

select distinct cohort from unconfirmed('periods')
