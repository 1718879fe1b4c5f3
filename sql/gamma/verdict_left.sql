-- One row a ranked wagon that was sold or written off before its planned repair.
select wagon, ran_to as observed_to, least_months as operating_months from gamma_3_earliest
where has_left
order by wagon
