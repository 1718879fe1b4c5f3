-- One row a selected wagon with an accounted failure. A study asks it of the wagons that it excludes.
select wagon from gamma_wagons
where outcome = 'failed'
order by wagon
