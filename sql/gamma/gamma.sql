-- One row: row K, and its life rounded down (9.4.8).
-- After: gamma/pose_computed, gamma/pose, gamma/pose_ranking
select *, rounded_life(operating_time) as rounded from row_k_of('posed_ranked')
