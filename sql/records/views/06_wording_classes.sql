-- One row a wording, and one row a fault that it names, by the list of accounted faults that is asked for.
create or replace view wording_classes as
select * exclude (list) from listed_wordings
where list = asked_accounted();

create or replace view classed_faults as
select * exclude (list) from listed_faults
where list = asked_accounted() and role = 'fault';
