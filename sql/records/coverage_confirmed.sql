-- Makes the fleet's rows of confirmed_spans: one row a wagon and span of the confirmed journals and snapshots.
-- Needs: wagon_groups; and confirmed_periods, the days confirmed for a group's wagons that came with one load.
insert into confirmed_spans by name
with given as (
    select asked_fleet_id() as fleet_id, wagon, 'confirmed' as kind, first_day as span_from, last_day as span_to
    from wagon_groups inner join confirmed_periods using (wagon_group, first_load_id)
    union all
    select fleet_id, wagon, 'confirmed' as kind, covered_from as span_from, reported_on as span_to from stg_reports
    where covered_from is not null and load_id in (select load_id from statements where is_confirmed)
)

select * exclude (kind) from united('given')
