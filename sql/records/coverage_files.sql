-- One row a standing journal file: its first and last record, and what a person has stated of it. Days are numbered.
-- `confirmed_in` is the entry of the history by which a person had stated all of it. An example needs no
-- person's word, and nor does a sheet of fixes, which covers nothing.
-- A stray is not a file's last record, and a file of nothing but strays covers nothing.
with dated as (
    select
        load_id, min(first_day) as first_date,
        max(last_day) filter (where least(last_day, loaded_on) <= records_end()) as last_date
    from file_days inner join stg_loads using (load_id)
    group by load_id
)

select
    loads.load_id, stated.wagons as stated_wagons,
    if(dated.last_date is null and loads.covers != 'latest', 'nothing', replace(loads.covers, 'journal', 'all'))
        as covers,
    day_number(coalesce(dated.first_date, loads.last_date)) as first_record,
    day_number(
        if(loads.covers = 'latest' or dated.last_date is null, loads.last_date, least(dated.last_date, loaded_on))
    ) as last_record,
    day_number(stated.first_day) as stated_from, day_number(stated.last_day) as stated_to,
    case
        when fleets.origin != 'user' or loads.sheet_of is not null then 2147483647
        when is_covers_followed or is_wagons_followed then null
        when stated.covers = 'nothing' or (stated.covers = 'latest' and stated.last_day is not null)
            then stated.entry_id
        when stated.covers is not null and stated.wagons is not null and stated.last_day - stated.first_day is not null
            then stated.entry_id
    end as confirmed_in
from stg_loads as loads
inner join fleets on loads.fleet_id = fleets.fleet_id
left join dated on loads.load_id = dated.load_id
left join stated_parts as stated on loads.load_id = stated.load_id
where
    loads.kind = 'journal'
    and (dated.load_id is not null or loads.covers = 'latest' or loads.sheet_of is not null)
order by loads.load_id
