-- One row a wagon with a due date, the earliest first; or only the wagon $wagon.
-- Needs: due_dates, the rows of due.sql with the dates that the program computes from the parts' laws.
select
    wagon, due_date, is_overdue, part, run_risk, diagnosed_date, interval_months, maker, model, build_date,
    own != '' as has_passports, columns('_age_months$')
from diagnosed inner join due_dates using (build_date, diagnosed_date, own)
where diagnosed.left_out is null and ($wagon is null or wagon = $wagon)
order by due_date, wagon
