-- A load touches few wagons, but moves the fleet's latest date, and so ages every wagon that is still running.
update stored_gamma_3_earliest as stored
set
    event_date = observed.observed_to,
    operating_months = greatest(0, rounded_months(stored.start_date, observed.observed_to))
from observed
where
    stored.outcome = 'running'
    and stored.fleet_id = observed.fleet_id
    and stored.wagon = observed.wagon
    and stored.event_date != observed.observed_to;

update stored_gamma_0_periods as stored
set last_date = observed.observed_to
from observed
where
    stored.end_date is null
    and stored.fleet_id = observed.fleet_id
    and stored.wagon = observed.wagon
    and stored.last_date != observed.observed_to;
