-- One row a list of accounted faults and a wording. Of several faults, an accounted one speaks for the wording, else an
-- unclassified one, else the first. `grave_class` is that of any design or production fault among them, by which a
-- dangerous row counts. It `is_surely_grave` unless the railway's classifier disputes every such class.
with leading_faults as (
    select
        list, wording_id, code, name_ru, name_en, part, failure_class, status,
        bool_and(is_replaceable) over alike as is_replaceable,
        bool_and(is_class_decided) over alike as is_class_decided,
        min(failure_class) filter (where failure_class in ('design', 'production')) over alike as grave_class,
        bool_or(failure_class in ('design', 'production') and not is_disputed) over alike as is_surely_grave,
        bool_or(part in ('body', 'underframe')) over alike as is_of_structure,
        bool_or(code like '8__') over alike as is_write_off
    from listed_faults
    where role = 'fault'
    window alike as (partition by list, wording_id)
    qualify row_number() over (
        partition by list, wording_id
        order by
            status = 'accounted' desc,
            status = 'unclassified' desc,
            status = 'accounted' and failure_class in ('design', 'production') desc,
            position asc
    ) = 1
),

decided_repairs as (
    select wording_id, max(role) as repair from listed_faults
    where role in ('planned', 'depot', 'overhaul')
    group by wording_id
)

select
    lists.list,
    wording_id,
    wording_meanings.identity,
    wording_meanings.is_unexplained,
    coalesce(decided_repairs.repair, wording_meanings.repair) as repair,
    coalesce(decided_repairs.repair is not null or wording_meanings.repair in ('planned', 'depot', 'overhaul'), false)
        as is_planned,
    leading_faults.wording_id is not null as has_fault,
    concat_ws(' · ', nullif(fault_codes, ''), nullif(fault_text, ''), nullif(repair_text, '')) as wording,
    leading_faults.* exclude (list, wording_id)
from wordings
cross join (values ('annex'), ('clause')) as lists (list)
inner join wording_meanings using (wording_id)
left join decided_repairs using (wording_id)
left join leading_faults using (list, wording_id)
