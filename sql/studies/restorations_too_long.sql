-- The first restoration that is said to have taken more than the $most hours possible, if there is one.
select file, line, hours from located('watched_restorations')
where hours > $most
order by load_id, line
limit 1
