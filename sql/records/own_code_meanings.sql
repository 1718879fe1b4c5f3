-- One row a fleet's own fault code that has a meaning: the latest that was given and not undone.
select codes.fleet_id, own_code, arg_max_null(code, codes.entry_id) as meaning
from own_fault_codes as codes inner join loads on codes.entry_id = loads.load_id
where undone_at is null
group by all
having meaning is not null
