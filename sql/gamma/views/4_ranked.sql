-- GOST 34632-2020, 9.4.3 and 9.4.4 (table И.5). Two blocks: wagons without a failure, then the failed, each by
-- descending operating time. Ties keep journal order.
-- By mileage only wagons on the combined criterion are ranked (8.1.2).
create or replace macro ranked_of(earliest_in) as table
    select
        *,
        case when asked_basis() = 'km' then least_km else least_months end as operating_time,
        row_number() over (
            partition by fleet_id order by outcome = 'failed' asc, operating_time desc, position asc
        ) as row_number
    from query_table(earliest_in)
    where asked_basis() = 'months' or (least_km is not null and not is_single_criterion);

create or replace view gamma_4_ranked as from ranked_of('gamma_3_earliest');
