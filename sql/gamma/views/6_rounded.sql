-- GOST 34632-2020, 9.4.8. One row a fleet: the γ-percent life, rounded down to whole years or to 10,000 km.
create or replace view gamma_6_rounded as
select *, if(asked_basis() = 'km', operating_time // 10000 * 10000, operating_time // 12) as rounded
from gamma_5_row_k;
