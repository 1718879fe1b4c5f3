-- Tables that pipelines/warehouse/coverage.py fills after each change to a fleet's records.

-- One row a number that a wagon no longer has. It `is_replaced` if the register also lists a later number of it.
create table renumberings (fleet_id integer, former_number varchar, current_number varchar, is_replaced boolean);
comment on table renumberings is 'derived';

-- One row a fleet: the day on which its records end as a whole, and the last day up to it that a record `tells` of.
-- 22_dated_records.sql lists the records.
create table record_ends (fleet_id integer, records_to date, told_to date);
comment on table record_ends is 'derived';

create or replace macro records_end() as
(select max(ends.records_to) from record_ends as ends where is_asked_fleet(ends.fleet_id));

-- One row a standing journal file: what it covers, as a person stated or else as proposed. `first_day` is null for
-- "from build", and `reaches_back_to` is then the earliest build of its wagons. `branch` is 0 for the whole fleet.
-- It `is_confirmed` if a person has stated all of it, and it covers no wagon that the fleet got only afterwards.
create table statements (
    fleet_id integer, load_id integer, covers varchar, first_day date, last_day date, wagons varchar, branch integer,
    reaches_back_to date, first_record date, last_record date, is_confirmed boolean
);
comment on table statements is 'derived';

-- One row a check that the statements fail. Its time is not covered. It is open until a person answers it.
create table questions (
    fleet_id integer, question integer, kind varchar, branch integer, first_day date, last_day date, share double,
    wagons integer, is_about_days boolean, is_open boolean
);
comment on table questions is 'derived';

-- One row a wagon that a question names, with its days in doubt.
create table questioned_wagons (fleet_id integer, question integer, wagon varchar, first_day date, last_day date);
comment on table questioned_wagons is 'derived';

-- One row a wagon and span of days, both ends included. 24_spans.sql explains the kinds.
create table wagon_spans (
    fleet_id integer, wagon varchar, span_from date, span_to date, is_covered boolean, is_followed boolean,
    is_listed boolean, is_planned_only boolean
);
comment on table wagon_spans is 'derived';

-- One row a wagon and span of days that a confirmed statement gives it.
create table confirmed_spans (fleet_id integer, wagon varchar, span_from date, span_to date);
comment on table confirmed_spans is 'derived';

-- Rows with each wagon under the number that it has now. The fleets are compared by subtraction because DuckDB 2.0.1
-- drops a `limit`, and so gets `exists` wrong, over a left join whose right side it can prove to be empty.
create or replace macro renumbered(relation) as table
    select rows.* replace (coalesce(renumberings.current_number, rows.wagon) as wagon)
    from query_table(relation) as rows
    left join renumberings on rows.wagon = renumberings.former_number and rows.fleet_id - renumberings.fleet_id = 0;

-- One row a load about which a person has said something: the latest word on each part. A word that is older than the
-- load was said of an earlier file. Such a part `is_…_followed`, and is only the program's proposal.
create or replace view stated_parts as
select
    stated.load_id,
    arg_max(columns(stated.* exclude (entry_id, load_id, is_confirmation)), stated.entry_id),
    max(stated.entry_id) filter (where stated.entry_id >= own.entry_id) as entry_id,
    bool_and(stated.entry_id < own.entry_id) filter (where stated.covers is not null) as is_covers_followed,
    bool_and(stated.entry_id < own.entry_id) filter (where stated.wagons is not null) as is_wagons_followed
from stated_coverage as stated
inner join loads as own on stated.load_id = own.load_id
inner join loads on stated.entry_id = loads.load_id
where loads.undone_at is null
group by stated.load_id;

-- One row a wagon that has an answer. A wagon that was parked is watched again once it has a later record.
create or replace view answered_wagons as
with latest as (
    select answers.* from renumbered('wagon_answers') as answers
    inner join loads on answers.entry_id = loads.load_id
    where loads.undone_at is null
    qualify row_number() over (
        partition by answers.fleet_id, answers.wagon, answers.answer order by answers.entry_id desc
    ) = 1
)

select
    fleet_id,
    wagon,
    max(answer_date) filter (where answer = 'bought') as bought_on,
    max(answer_date) filter (where answer = 'sold') as sold_on,
    max(answer_date) filter (where answer = 'parked') as parked_on,
    max(answer_date) filter (where answer = 'complete') as complete_to,
    bool_or(answer = 'not_ours') as is_not_ours
from latest
group by fleet_id, wagon;
