-- One row a standing journal file: its first and last record, and what a person has stated of it. Days are numbered.
-- A date that a later file corrected does not count, so no file reaches beyond the fleet's own stops.
-- `confirmed_in` is the entry of the history by which a person had stated all of it. The examples are confirmed for good.
with dated as (
    select load_id, min(event_date) as first_date, max(last_day_of(event_date, date_precision)) as last_date
    from file_rows
    group by load_id
),

fleet as (
    select min(first_day) as first_date, max(last_day_of(first_day, date_precision)) as last_date from stops
    where is_asked_fleet(fleet_id)
)

select
    loads.load_id, if(loads.covers = 'journal', 'all', loads.covers) as covers, stated.wagons as stated_wagons,
    day_number(coalesce(greatest(dated.first_date, fleet.first_date), loads.last_date)) as first_record,
    day_number(if(loads.covers = 'latest', loads.last_date, least(dated.last_date, fleet.last_date, loads.loaded_on)))
        as last_record,
    day_number(stated.first_day) as stated_from, day_number(stated.last_day) as stated_to,
    case
        when fleets.origin != 'user' then 2147483647
        when stated.covers = 'nothing' or (stated.covers = 'latest' and stated_to is not null) then stated.entry_id
        when stated.covers is not null and stated_from + stated_to is not null and stated.wagons is not null
            then stated.entry_id
    end as confirmed_in
from stg_loads as loads
inner join fleets on loads.fleet_id = fleets.fleet_id
cross join fleet
left join dated on loads.load_id = dated.load_id
left join stated_parts as stated on loads.load_id = stated.load_id
where loads.kind = 'journal' and last_record is not null
order by loads.load_id
