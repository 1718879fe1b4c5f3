-- One row a file of the fleet $fleet with the header $headings, of which a person has said what it lists or of which
-- wagons; the latest word first. A confirmation does not count, nor does what a file took over from an earlier one.
select
    stated.load_id,
    arg_max(stated.covers, stated.entry_id) as covers,
    arg_max(stated.wagons, stated.entry_id) as wagons,
    max(stated.entry_id) as entry_id
from stated_coverage as stated
inner join loads as own on stated.load_id = own.load_id
inner join loads as said on stated.entry_id = said.load_id
where
    own.fleet_id = $fleet and own.headings = $headings and own.undone_at is null and said.undone_at is null
    and stated.entry_id >= own.entry_id and not is_confirmation and coalesce(stated.covers, stated.wagons) is not null
group by stated.load_id
order by max(stated.entry_id) desc
