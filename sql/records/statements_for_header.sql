-- One row, if a person has said what a file of the fleet $fleet with the header $headings lists, or of which wagons:
-- the latest word on each, and the load that says who gave it.
select
    arg_max(stated.covers, stated.entry_id) as covers,
    arg_max(stated.wagons, stated.entry_id) as wagons,
    max(stated.entry_id) as entry_id
from stated_parts as stated inner join loads using (load_id)
where fleet_id = $fleet and undone_at is null and headings = $headings and coalesce(stated.covers, wagons) is not null
having count(*) > 0
