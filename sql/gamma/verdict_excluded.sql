-- One row a selected wagon with an accounted failure. A study asks it of the wagons that it excludes.
-- After: gamma/pose_computed, gamma/pose
select wagon from posed_wagons
where outcome = 'failed'
order by wagon
