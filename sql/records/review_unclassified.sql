-- One row a fault that nobody has recognised, most frequent first, with the place of its first event.
select
    fault_key, arg_min(fault_text, position) as wording, count(*) as events, count(distinct wagon) as wagons,
    arg_min(file, position) as file, arg_min(line, position) as line
from located('unknown_faults')
where is_waiting and is_asked_fleet(fleet_id)
group by fault_key
order by events desc, wording
