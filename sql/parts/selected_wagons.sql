-- One row a selected wagon.
select wagon from observed
