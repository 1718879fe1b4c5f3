-- GOST 34632-2020, 9.4.5 to 9.4.7. One row a fleet: row K = N·γ/100, rounded up in whole-number arithmetic.
create or replace macro row_k(wagons) as
((wagons::bigint * (asked_gamma_pct() * 1000000)::bigint + 99999999) // 100000000)::bigint;

create or replace view gamma_5_row_k as
select *, count(*) over (partition by fleet_id, cohort) as wagons from gamma_4_ranked
qualify row_number = row_k(wagons);
