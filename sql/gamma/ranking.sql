-- One row a ranked wagon: every $every-th, the last, which is $wagons, and row $rank.
select row_number, wagon, operating_time, outcome from gamma_4_ranked
where (row_number - 1) % $every = 0 or row_number in ($rank, $wagons)
order by row_number
