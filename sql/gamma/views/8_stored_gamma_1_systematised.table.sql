-- gamma_1_systematised for the usual question: the first period, over all the fleet's observed time.
select * from gamma_1_systematised
