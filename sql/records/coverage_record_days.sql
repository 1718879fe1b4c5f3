-- One row a numbered day that the fleet's records speak of: how many wagons have a record, and whether any `tells`.
select day_number(day) as day, count(distinct wagon) as wagons, bool_or(weight = 'tells') as tells from dated_records
where weight != 'none'
group by all
order by day
