-- One row: row K with every unclassified fault accounted. None if such a fault has no mileage to be ranked by.
-- After: gamma/pose_computed, gamma/pose
with first_open as (
    select * from posed_open_faults
    qualify row_number() over (partition by fleet_id, wagon order by event_date, operating_km, position) = 1
),

earliest as (
    select
        fleet_id, wagon, is_single_criterion,
        if(first_open.is_open, 'failed', outcome) as outcome,
        if(first_open.is_open, first_open.operating_km, least_km) as least_km,
        coalesce(first_open.operating_months, least_months) as least_months,
        coalesce(first_open.position, posed_earliest.position) as position
    from posed_earliest left join first_open using (fleet_id, wagon)
),

ranked as (from ranked_of('earliest'))

select operating_time from row_k_of('ranked')
where asked_basis() = 'months' or not exists (select 1 from posed_open_faults where operating_km is null)
