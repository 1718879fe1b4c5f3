-- One row an operating time: the wagons ranked at it.
select
    operating_time as time,
    count(*) as wagons,
    count(*) filter (where outcome = 'failed') as failed,
    count(*) filter (where outcome = 'running' and not has_left) as running
from gamma_4_ranked
group by all
order by time
