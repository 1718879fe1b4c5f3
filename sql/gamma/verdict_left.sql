-- One row a ranked wagon that was sold or written off before its planned repair.
-- After: gamma/pose_computed, gamma/pose
select wagon, last_date as observed_to, least_months as operating_months from posed_earliest
where has_left
order by wagon
