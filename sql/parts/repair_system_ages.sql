-- One row a build year of the selected wagons.
select year(build_date) as build_year, count(*) as wagons from observed
where build_date is not null
group by all
order by build_year
