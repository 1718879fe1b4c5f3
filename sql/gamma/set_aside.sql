-- One row a fault inside the period that the ranking does not count, most frequent first.
with counted as (
    select wording_id, status, count(*) as events from gamma_1_systematised where status != 'accounted' group by all
)

select
    code, coalesce(name_ru, wording) as fault_ru, coalesce(name_en, wording) as fault_en, counted.status,
    sum(events)::bigint as events
from counted inner join wording_classes using (wording_id)
group by all
order by counted.status desc, events desc, fault_ru
