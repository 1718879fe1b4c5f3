-- GOST 34632-2020, 9.3: the status that follows from a class. Natural wear of a replaceable element is not accounted.
create or replace macro status_of_class(failure_class, is_replaceable) as
case
    when failure_class in ('operational', 'dependent') then 'not_accounted'
    when failure_class = 'degradation' and is_replaceable then 'not_accounted'
    when failure_class is not null then 'accounted'
end;

-- A catalogue entry's status by a list of accounted faults: the 'annex' Ж, or all that the 'clause' 9.3 accounts.
create or replace macro listed_status(list, status, failure_class, is_replaceable) as
if(
    list = 'clause' and failure_class in ('degradation', 'design', 'production') and not is_replaceable,
    'accounted',
    status
);

-- Withdrawn for a repair that is awaited, or is under way.
create or replace macro is_in_repair(progress) as coalesce(progress in ('waiting', 'open'), false);
