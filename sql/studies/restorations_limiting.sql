-- One row a part with accounted failures, the most first.
select
    coalesce(part, 'other') as part, count(*) as failures, count(*) / sum(count(*)) over () as share,
    coalesce(mode(name_ru order by code), min(wording)) as usual_fault_ru,
    coalesce(mode(name_en order by code), min(wording)) as usual_fault_en
from watched_events
where status = 'accounted'
group by coalesce(part, 'other')
order by failures desc, part
