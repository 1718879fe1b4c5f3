-- One row a list of parts used: its restorations, and their hours.
select parts_used, count(*) as restorations, count(hours) as timed, sum(hours) as hours from watched_restorations
group by parts_used
order by parts_used
