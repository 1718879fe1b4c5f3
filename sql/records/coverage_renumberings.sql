-- One row a number that the register or an answer says a wagon has changed, and whether each is in the register.
-- A number that two wagons claim, or that a wagon of another build still has, is no former number.
with register as (select * from wagons_rows where state = 'current' and is_asked_fleet(fleet_id)),

changes as (
    select new.former_number, new.wagon as new_number from register as new
    anti join register as other on new.former_number = other.wagon and new.build_date != other.build_date
    where new.former_number != new.wagon
    union distinct
    select wagon as former_number, new_number from wagon_answers
    where answer = 'renumbered' and entry_id in (select load_id from stg_loads)
)

select *, new_number in (select register.wagon from register) as is_new_registered from changes
qualify count(*) over (partition by former_number) = 1
order by former_number
