-- One row a wording, with what the merge needs of it. `listed_class` is the catalogue's class of its accounted fault.
with listed as (
    select wording_id, arg_max(failure_class, failure_class in ('design', 'production')) as listed_class
    from wording_faults inner join catalogue on wording_faults.fault_key = catalogue.code
    where status = 'accounted'
    group by wording_id
)

select wording_id, identity, repair_text != '' as names_repair, listed_class
from wordings inner join wording_meanings using (wording_id) left join listed using (wording_id)
