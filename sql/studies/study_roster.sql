-- One row a selected wagon, at most $most, in the order in which they are numbered (10.1.1): by ascending number, or
-- with $by_arrival, by the load that brought them first.
select wagon from observed
order by if($by_arrival, first_load_id, 0), wagon
limit $most
