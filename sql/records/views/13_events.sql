-- GOST 34632-2020, 9.3: the status that follows from a class. Natural wear of a replaceable element is not accounted.
create or replace macro status_of_class(failure_class, is_replaceable) as
case
    when failure_class in ('operational', 'dependent') then 'not_accounted'
    when failure_class = 'degradation' and is_replaceable then 'not_accounted'
    when failure_class is not null then 'accounted'
end;

-- One row a journal event, with its class and status: by the commission's decision, else the journal's status,
-- else the journal's class, else the catalogue. `status` is null where the row names no fault.
create or replace view events as
with decided as (
    -- A decision names one version of an event, and holds for every version at that place in the journal.
    select
        decisions.*,
        versions.position
    from renumbered('decisions') as decisions
    inner join wording_meanings as meant on decisions.wording_id = meant.wording_id
    inner join renumbered('journal_rows') as versions
        on
            decisions.fleet_id = versions.fleet_id
            and decisions.wagon = versions.wagon
            and decisions.event_date = versions.event_date
    inner join wording_meanings as said on versions.wording_id = said.wording_id and meant.identity = said.identity
    where decisions.revoked_at is null
    qualify row_number() over (partition by versions.position order by decisions.decision_id desc) = 1
),

released as (
    select
        told_position,
        min(release_date) as release_date
    from card_repeats
    group by told_position
),

judged as (
    select
        journal.fleet_id,
        journal.wagon,
        journal.event_date,
        journal.date_precision,
        journal.mileage_km,
        journal.mileage_since_repair_km,
        journal.wording_id,
        classes.wording,
        classes.code,
        classes.name_ru,
        classes.name_en,
        classes.part,
        classes.repair,
        classes.is_planned,
        classes.has_fault,
        coalesce(decided.failure_class, journal.failure_class, classes.failure_class) as any_class,
        coalesce(
            decided.status,
            status_of_class(decided.failure_class, classes.is_replaceable),
            journal.status,
            status_of_class(journal.failure_class, classes.is_replaceable)
        ) as given_status,
        classes.status as catalogue_status,
        coalesce(decided.failure_class, journal.failure_class, classes.grave_class, classes.failure_class)
            as worst_class,
        coalesce(coalesce(decided.failure_class, journal.failure_class) is not null or classes.is_class_decided, false)
            as is_class_given,
        classes.is_replaceable,
        classes.is_of_structure,
        classes.is_write_off,
        coalesce(decided.is_dangerous, journal.is_dangerous, false) as is_dangerous,
        coalesce(decided.is_dangerous, known_mark(journal.is_dangerous, journal.load_id)) is null as is_danger_blank,
        known_mark(journal.needs_overhaul, journal.load_id) as needs_overhaul,
        coalesce(journal.release_date, released.release_date) as release_date,
        if(released.release_date is null, journal.progress, null) as progress,
        journal.reported_on,
        journal.depot,
        decided.decision_id,
        journal.load_id,
        journal.line,
        journal.position
    from stg_journal as journal
    inner join wording_classes as classes on journal.wording_id = classes.wording_id
    left join decided on journal.position = decided.position
    left join released on journal.position = released.told_position
    anti join card_repeats on journal.position = card_repeats.position
)

select
    * exclude (any_class, given_status, catalogue_status),
    case when has_fault or not is_planned then any_class end as failure_class,
    case when has_fault or not is_planned then coalesce(given_status, catalogue_status, 'not_accounted') end as status,
    given_status is null as is_status_default
from judged;
