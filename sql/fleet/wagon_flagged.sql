-- One row a selected wagon that stands in repair or is past its planned one, the longest first.
select * from flagged_wagons
order by standing_since, next_repair_date, wagon
