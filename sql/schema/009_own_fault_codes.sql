-- One row a time that a person said what a fleet's own fault code means: the catalogue's `code`, or 'none' for no
-- fault. A null takes the meaning back. `entry_id` is the load that says who and when, and by which it is undone.
create table own_fault_codes (
    entry_id integer not null,
    fleet_id integer not null,
    own_code varchar not null,
    code varchar
);

-- The file's fault codes are its own, and not the classifier's.
alter table loads add column has_own_codes boolean default false;
update loads set has_own_codes = true
where contains(notes, '"intake.own_fault_codes"');

-- The same code may mean different things in two fleets, so each fleet gets its own wordings. Of the fleets that shared
-- one, the first keeps it and the others get copies.
alter table wordings add column fleet_id integer;

create temp table used as
with pairs as (
    select fleet_id, wording_id, fleet_id > min(fleet_id) over (partition by wording_id) as is_copy from journal_rows
    group by fleet_id, wording_id
)

select
    *,
    if(
        is_copy,
        (select count(*) from wordings) + row_number() over (partition by is_copy order by wording_id, fleet_id),
        wording_id
    ) as own_id
from pairs;

update wordings set fleet_id = used.fleet_id
from used
where wordings.wording_id = used.wording_id and not used.is_copy;

insert into wordings by name
select wordings.* replace (used.own_id as wording_id, used.fleet_id as fleet_id)
from wordings inner join used on wordings.wording_id = used.wording_id
where used.is_copy;

update journal_rows set wording_id = used.own_id
from used
where used.is_copy and journal_rows.fleet_id = used.fleet_id and journal_rows.wording_id = used.wording_id;

update decisions set wording_id = used.own_id
from used
where used.is_copy and decisions.fleet_id = used.fleet_id and decisions.wording_id = used.wording_id;

drop table used;
