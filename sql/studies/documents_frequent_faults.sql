-- One row a fault of the test, with its class and status, most frequent first.
select
    code, coalesce(name_ru, wording) as fault_ru, coalesce(name_en, wording) as fault_en, failure_class, status,
    count(*) as events
from watched_events
where has_fault
group by all
order by events desc, fault_ru, failure_class, status
