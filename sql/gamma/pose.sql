-- Makes the views that the queries share. posed_earliest has one row a ranked wagon.
-- After: gamma/pose_computed
create temp view posed_earliest as
select * from posed_wagons
where left_out is null;

create temp view posed_events as
select * from posed_all_events
where left_out is null;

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
