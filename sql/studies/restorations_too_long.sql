-- One row, if a restoration is said to have taken more than the $most hours possible: the first such.
select file, line, hours from located('watched_restorations')
where hours > $most
order by load_id, line
limit 1
