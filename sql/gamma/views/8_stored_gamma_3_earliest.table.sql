-- gamma_3_earliest for the usual question: the first period, over all the fleet's observed time.
select * from gamma_3_earliest
