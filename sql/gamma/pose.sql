-- Makes the views that the queries share. posed_earliest has one row a ranked wagon.
-- After: gamma/pose_computed
create temp view posed_earliest as
select * from posed_wagons
where left_out is null;

-- 8.6 and 8.7. One row a dangerous failure inside the period that makes the test negative, or that may do so once it
-- has a class.
create temp view posed_dangerous as
select *, failure_class is not null as is_negative from posed_events
where is_dangerous and (failure_class in ('design', 'production') or (failure_class is null and has_fault));

-- One row an unclassified fault that would be its wagon's first accounted failure, if it were accounted.
create temp view posed_open_faults as
select faults.* from posed_events as faults inner join posed_earliest as earliest using (fleet_id, wagon)
where
    faults.is_open
    and (
        earliest.outcome != 'failed'
        or (faults.event_date, faults.operating_km, faults.position)
        < (earliest.event_date, earliest.operating_km, earliest.position)
    );
