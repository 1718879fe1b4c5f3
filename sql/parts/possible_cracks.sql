-- One row a wording that could be a crack, with its events and the place of the first. Those that tell of a crack come
-- first, and then the commonest.
with watched as (
    select possible_cracks.* from possible_cracks inner join observed using (fleet_id, wagon)
    where event_date <= observed_to and left_out is null
)

select
    fault_text as wording, count(*) as events, arg_min(file, (load_id, line)) as file,
    arg_min(line, (load_id, line)) as line
from located('watched')
group by fault_text
order by tells_of_crack(wording) desc, events desc, wording
