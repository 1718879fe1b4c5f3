-- One row a standing journal file of the fleet $fleet: what it covers, and which parts of that a person has stated.
select
    own.entry_id as load_id, own.load_id as journal_id, own.file,
    statements.covers, statements.first_day, statements.last_day, statements.wagons,
    statements.branch, statements.reaches_back_to, said.loaded_by as stated_by, said.loaded_at as stated_at,
    statements.first_record, statements.last_record, statements.is_confirmed,
    list_filter(
        [
            if(not is_covers_followed, 'covers', null), if(stated.first_day is null, null, 'first_day'),
            if(stated.last_day is null, null, 'last_day'), if(not is_wagons_followed, 'wagons', null)
        ],
        lambda part: part is not null
    ) as stated_parts
from statements
inner join loads as own on statements.load_id = own.load_id
left join stated_parts as stated on statements.load_id = stated.load_id
left join loads as said on stated.entry_id = said.load_id
where statements.fleet_id = $fleet
order by statements.load_id
