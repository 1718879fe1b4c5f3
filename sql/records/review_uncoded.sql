-- One row a wording with no code of the catalogue that could be a crack, whether or not its events have a class.
select fault_key, min(fault_text) as wording from possible_cracks
where is_asked_fleet(fleet_id)
group by fault_key
order by count(*) desc, wording
