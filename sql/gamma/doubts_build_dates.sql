-- One row a ranked wagon that meets the requirement in months by its build date, and falls short by a later one that a
-- journal row gives.
with later as (
    select
        wagon, arg_max(journal.load_id, journal.build_date) as load_id,
        arg_max(journal.line, journal.build_date) as line,
        rounded_months(max(journal.build_date), any_value(ranked.event_date)) as months, any_value(outcome) as outcome
    from gamma_3_earliest as ranked inner join stg_journal as journal using (fleet_id, wagon)
    where
        asked_indicator() != 'between' and least_months >= required_months() and journal.build_date > start_date
        and journal.build_precision is null
    group by wagon
)

select
    'later_build_date' as cause, wagon, load_id, line, months, outcome = 'failed' as may_fail, not may_fail as may_end
from later
where months < required_months()
