-- GOST 34632-2020, 9.4.8. One row a fleet: the γ-percent life, rounded down to whole years or to 10,000 km.
create or replace macro rounded_life(operating_time) as
case when asked_basis() = 'km' then operating_time // 10000 * 10000 else operating_time // 12 end;

create or replace view gamma_6_rounded as
select
    *,
    rounded_life(operating_time) as rounded
from gamma_5_row_k;
