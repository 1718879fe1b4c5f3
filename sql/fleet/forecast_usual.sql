-- One row: the fleet's usual months to a first planned repair, and between later ones.
select first_days / 30.4375 as first_months, later_days / 30.4375 as later_months from usual_intervals
