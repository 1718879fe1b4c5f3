-- gamma_0_periods for the usual question: the first period, over all the fleet's observed time.
select * from gamma_0_periods
