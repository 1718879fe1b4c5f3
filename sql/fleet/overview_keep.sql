-- Makes selected_cohorts, for the queries of the overview: one row a cohort of the selected wagons.
create temp table selected_cohorts as from cohorts
