-- One row a fault of the part $part: its uncouplings in the period asked, and their wagons.
select
    coalesce(code, name_ru, '') as fault_key, code as code_1, min(name_ru) as fault_ru, min(name_en) as fault_en,
    count(*) as uncouplings, count(distinct wagon) as wagons, uncouplings / sum(uncouplings) over () as share
from period_uncouplings
where part = $part
group by fault_key, code
order by uncouplings desc, fault_key
