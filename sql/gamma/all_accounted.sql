-- One row: row K with every unclassified fault accounted. None if such a fault has no mileage to be ranked by.
with earlier_faults as (
    select faults.* from gamma_1_systematised as faults inner join gamma_3_earliest as earliest using (wagon)
    where
        is_unclassified and (
            outcome != 'failed'
            or (faults.event_date, faults.operating_km, faults.position)
            < (earliest.event_date, earliest.operating_km, earliest.position)
        )
),

first_faults as (
    select wagon, operating_months as fault_months, operating_km as fault_km from earlier_faults
    qualify row_number() over (partition by wagon order by event_date, operating_km, position) = 1
),

times as (
    select
        outcome = 'failed' or fault_months is not null as is_failed,
        if(asked_basis() = 'km', coalesce(fault_km, least_km), coalesce(fault_months, least_months)) as time
    from gamma_3_earliest left join first_faults using (wagon)
    where asked_basis() = 'months' or (time is not null and not is_single_criterion)
)

select time from times
where asked_basis() = 'months' or (select count(*) = count(operating_km) from earlier_faults)
qualify row_number() over (order by is_failed, time desc) = row_k(count(*) over ())
