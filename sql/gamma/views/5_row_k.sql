-- GOST 34632-2020, 9.4.5 to 9.4.7. One row a fleet: row K = N·γ/100, rounded up in whole-number arithmetic.
create or replace macro row_k(wagons) as
((wagons::bigint * (asked_gamma_pct() * 1000000)::bigint + 99999999) // 100000000)::bigint;

create or replace macro row_k_of(ranked_in) as table
    with sizes as (
        select
            fleet_id,
            count(*) as wagons,
            row_k(count(*)) as row_number
        from query_table(ranked_in)
        group by fleet_id
    )

    select
        ranked.*,
        sizes.wagons
    from query_table(ranked_in) as ranked
    inner join sizes on ranked.fleet_id = sizes.fleet_id and ranked.row_number = sizes.row_number;

create or replace view gamma_5_row_k as from row_k_of('gamma_4_ranked');
