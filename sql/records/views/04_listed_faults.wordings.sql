-- One row a list of accounted faults, wording, and thing that it names, as the catalogue or a decision classes it.
-- A decision may find that a wording is no fault at all, but a planned repair or a remark; `role` then says so.
with each_fleet as (
    select * exclude (fleet_id, wording_id), unnest(fleet_ids) as fleet_id from decisions
    where fault_key is not null and revoked_at is null
),

decided as (
    select * from each_fleet
    qualify row_number() over (partition by fleet_id, fault_key order by decision_id desc) = 1
)

select
    lists.list,
    wording_faults.* exclude (is_known, is_abbreviated),
    catalogue.code,
    catalogue.part,
    coalesce(catalogue.role, 'fault') as role,
    coalesce(catalogue.name_ru, wording_faults.fault_text) as name_ru,
    coalesce(catalogue.name_en, wording_faults.fault_text) as name_en,
    coalesce(catalogue.critical, false) as is_critical,
    coalesce(decided.failure_class, catalogue.failure_class) as failure_class,
    decided.failure_class is not null as is_class_decided,
    decided.failure_class is null and catalogue.is_disputed as is_disputed,
    coalesce(
        decided.status, listed_status(list, catalogue.status, catalogue.failure_class, replaceable), 'unclassified'
    ) as status,
    coalesce(catalogue.replaceable and catalogue.status = 'not_accounted', false) as is_replaceable
from wording_faults
inner join wordings using (wording_id)
cross join (values ('annex'), ('clause')) as lists (list)
left join decided using (fleet_id, fault_key)
left join catalogue on coalesce(decided.code, wording_faults.fault_key) = catalogue.code
