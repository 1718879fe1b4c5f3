-- One row a wagon that a newer register lacks, unless a person has since said that its records are complete.
-- A register is replaced if a newer one is of a like size, and newer ones name some of its wagons. So one that adds or
-- corrects a few wagons replaces none, and neither does that of another branch, or a list of the wagons that were sold.
with counted as not materialized (
    select fleet_id, load_id, line, wagon, observed_to from renumbered('wagons_rows')
    where state in ('current', 'merged') and not is_derived and is_asked_fleet(fleet_id)
),

listed as (select distinct source_load_id as load_id, wagon, observed_to is null as is_kept from tellings('counted')),

registers as (
    select load_id, batch_id, last_record, count(distinct wagon) as size, count_if(is_kept) as kept
    from listed inner join stg_loads using (load_id)
    group by all
),

followed as (
    select distinct old.load_id, old.size from registers as old
    inner join registers as new
        -- Of files that are loaded together, either may be the newer, unless its dates end clearly earlier.
        on
            old.batch_id < new.batch_id
            or (old.batch_id = new.batch_id and old.last_record <= new.last_record + $quarter::integer)
    where
        new.load_id != old.load_id
        and new.kept >= greatest(least_register_wagons(), register_share() * (select max(size) from registers))
),

last_listed as (
    select wagon, load_id from listed inner join registers using (load_id)
    qualify batch_id = max(batch_id) over (partition by wagon) and count(*) over (partition by wagon, batch_id) = 1
),

unlisted as (
    select wagon, load_id from last_listed inner join followed using (load_id)
    qualify count(*) over (partition by load_id) <= (1 - register_share()) * size
),

vouched as (
    select wagon, entry_id from renumbered('wagon_answers')
    where answer = 'complete' and entry_id in (select load_id from stg_loads)
)

select wagon from unlisted as asked
anti join vouched on asked.wagon = vouched.wagon and asked.load_id < vouched.entry_id
where (select count(*) from unlisted) >= unlisted_share() * (select max(size) from registers)
