-- One row of step 1 for the usual question: the first period, over all the fleet's observed time.
with selected as (from refreshed('observed')),

periods as (from periods_of('selected'))

select * from systematised_of('periods')
