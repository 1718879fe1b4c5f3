-- One row: row K, its life rounded down (9.4.8), and the most that a dangerous design or production failure lets be
-- assigned: a year or 20,000 km less than at the earliest (9.7).
-- After: gamma/pose_computed, gamma/pose, gamma/pose_ranking
with capped as (
    select min(if(asked_basis() = 'km', operating_km - 20000, operating_months - 12)) as cap from posed_dangerous
    where is_negative
)

select
    * exclude (cap),
    rounded_life(operating_time) as rounded,
    if(cap is null, rounded, least(rounded, rounded_life(greatest(0, cap)))) as assignable
from row_k_of('posed_ranked') cross join capped
