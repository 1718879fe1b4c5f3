-- The status of a catalogue's entry on the list asked: annex Ж, or all that clause 9.3 accounts.
create or replace macro listed_status(status, failure_class, is_replaceable) as
if(
    asked_accounted() = 'clause' and failure_class in ('degradation', 'design', 'production') and not is_replaceable,
    'accounted',
    status
);

-- One row a fault that a wording names, as the catalogue or a decision about that wording classes it.
create or replace view classed_wordings as
with decided as (
    select * from decisions
    where fault_key is not null and revoked_at is null
    qualify row_number() over (partition by fault_key order by decision_id desc) = 1
)

select
    wording_faults.wording_id,
    wording_faults.position,
    wording_faults.fault_key,
    wording_faults.fault_text,
    catalogue.code,
    catalogue.part,
    coalesce(catalogue.role, 'fault') as role,
    coalesce(catalogue.name_ru, wording_faults.fault_text) as name_ru,
    coalesce(catalogue.name_en, wording_faults.fault_text) as name_en,
    coalesce(catalogue.critical, false) as is_critical,
    coalesce(decided.failure_class, catalogue.failure_class) as failure_class,
    decided.failure_class is not null as is_class_decided,
    coalesce(
        decided.status, listed_status(catalogue.status, catalogue.failure_class, catalogue.replaceable), 'unclassified'
    ) as status,
    coalesce(catalogue.replaceable and catalogue.status = 'not_accounted', false) as is_replaceable
from wording_faults
left join decided on wording_faults.fault_key = decided.fault_key
left join catalogue on coalesce(decided.code, wording_faults.fault_key) = catalogue.code;

-- A decision may find that a wording is no fault at all, but a planned repair or a remark.
create or replace view classed_faults as
select * from classed_wordings
where role = 'fault';

-- One row a wording. Of several faults, an accounted one speaks for the row, else an unclassified one, else the first.
-- `grave_class` is that of any design or production fault among them, by which a dangerous row counts.
create or replace view wording_classes as
with leading_faults as (
    select
        * exclude (is_replaceable, is_class_decided),
        bool_and(is_replaceable) over alike as is_replaceable,
        bool_and(is_class_decided) over alike as is_class_decided,
        min(failure_class) filter (where failure_class in ('design', 'production')) over alike as grave_class,
        bool_or(part in ('body', 'underframe')) over alike as is_of_structure,
        bool_or(code like '8__') over alike as is_write_off
    from classed_faults
    window alike as (partition by wording_id)
    qualify row_number() over (
        partition by wording_id
        order by
            status = 'accounted' desc,
            status = 'unclassified' desc,
            status = 'accounted' and failure_class in ('design', 'production') desc,
            position asc
    ) = 1
),

decided_repairs as (
    select
        wording_id,
        max(role) as repair
    from classed_wordings
    where role in ('planned', 'depot', 'overhaul')
    group by wording_id
)

select
    wordings.wording_id,
    wording_meanings.identity,
    coalesce(decided_repairs.repair, wording_meanings.repair) as repair,
    coalesce(decided_repairs.repair is not null or wording_meanings.repair in ('planned', 'depot', 'overhaul'), false)
        as is_planned,
    leading_faults.wording_id is not null as has_fault,
    concat_ws(
        ' · ', nullif(wordings.fault_codes, ''), nullif(wordings.fault_text, ''), nullif(wordings.repair_text, '')
    ) as wording,
    leading_faults.code,
    leading_faults.name_ru,
    leading_faults.name_en,
    leading_faults.part,
    leading_faults.failure_class,
    leading_faults.status,
    leading_faults.is_replaceable,
    leading_faults.is_class_decided,
    leading_faults.grave_class,
    leading_faults.is_of_structure,
    leading_faults.is_write_off
from wordings
inner join wording_meanings on wordings.wording_id = wording_meanings.wording_id
left join decided_repairs on wordings.wording_id = decided_repairs.wording_id
left join leading_faults on wordings.wording_id = leading_faults.wording_id;

-- One row a version of a journal row, with what makes two rows tell of the same thing.
create or replace view identified_journal_rows as
select
    journal_rows.* replace (
        known_mark(is_dangerous, load_id) as is_dangerous, known_mark(needs_overhaul, load_id) as needs_overhaul
    ),
    identity,
    stores_blank_as_no(load_id) as has_old_marks
from journal_rows inner join wording_meanings using (wording_id);
