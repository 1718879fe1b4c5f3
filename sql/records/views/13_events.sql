-- One row a journal event, with its class and status: by the commission's decision, else the journal's status,
-- else the journal's class, else the catalogue. Both are null for a planned repair that names no fault.
-- A row that only repeats its twin's stop has no fault of its own.
create or replace view events as
with released as (
    select other_position as position, min(release_date) as release_date from card_repeats
    group by other_position
),

with_findings as (
    select
        journal.* exclude (build_date, build_precision, model, maker, failure_class, status) replace (
            coalesce(decided.is_dangerous, journal.is_dangerous) as is_dangerous,
            coalesce(decided.needs_overhaul, journal.needs_overhaul) as needs_overhaul,
            coalesce(journal.release_date, released.release_date) as release_date,
            if(released.release_date is null, journal.progress, null) as progress
        ),
        classes.* exclude (wording_id, identity, is_unexplained) replace (
            classes.has_fault and twins.position is null as has_fault,
            if(twins.position is null, classes.status, null) as status
        ),
        decided.decision_id,
        coalesce(decided.failure_class, journal.failure_class) as given_class,
        coalesce(
            decided.status,
            status_of_class(decided.failure_class, is_replaceable),
            journal.status,
            status_of_class(journal.failure_class, is_replaceable)
        ) as given_status
    from stg_journal as journal
    inner join wording_classes as classes using (wording_id)
    left join event_decisions as decided using (position)
    left join released using (position)
    left join faultless_twins as twins using (position)
    anti join card_repeats using (position)
)

select
    * exclude (given_class, given_status, grave_class, is_class_decided) replace (
        if(has_fault or not is_planned, coalesce(given_class, failure_class), null) as failure_class,
        if(has_fault or not is_planned, coalesce(given_status, status, 'not_accounted'), null) as status,
        coalesce(is_dangerous, false) as is_dangerous,
        coalesce(given_class in ('design', 'production'), is_surely_grave, false) as is_surely_grave
    ),
    coalesce(given_class, grave_class, with_findings.failure_class) as worst_class,
    coalesce(given_class is not null or is_class_decided, false) as is_class_given,
    given_status is null as is_status_default,
    with_findings.is_dangerous is null as is_danger_blank
from with_findings;
