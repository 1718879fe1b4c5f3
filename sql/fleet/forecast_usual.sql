-- One row: the fleet's usual months to a first planned repair, and between later ones.
select first_days / month_days() as first_months, later_days / month_days() as later_months from usual_intervals
