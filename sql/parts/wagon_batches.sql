-- One row a selected wagon, with what tells the batch that it is in.
select wagon, maker, year(build_date) as build_year from observed
