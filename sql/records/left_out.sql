-- One row a reason why wagons of $relation, such as 'observed', cannot be counted.
select left_out, count(*) as wagons from query_table($relation)
where left_out is not null
group by left_out
