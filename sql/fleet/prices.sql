-- One row a kind of repair that has a price in the fleet $fleet: the latest that was set.
select repair, price, set_at, set_by from prices
where fleet_id = $fleet
qualify row_number() over (partition by repair order by revision desc) = 1 and price is not null
