-- Makes posed_ranked, step 4 on the basis asked: one row a ranked wagon.
-- After: gamma/pose_computed, gamma/pose
create temp table posed_ranked as
select fleet_id, wagon, outcome, has_left, operating_time, row_number from ranked_of('posed_earliest')
