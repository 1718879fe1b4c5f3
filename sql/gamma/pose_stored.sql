-- Makes posed_all_events and posed_wagons from what each load stores, which answers the usual question: the first
-- period, over all the observed time. pose_computed.sql makes the same for any question, and says what they are.
create temp view posed_all_events as
select * replace (if(lacks_filtered(maker, model), 'no_maker', left_out) as left_out)
from stored_gamma_systematised
where is_asked_fleet(fleet_id) and is_selected(wagon, maker, model, build_date);

create temp view posed_wagons as
select * replace (if(lacks_filtered(maker, model), 'no_maker', left_out) as left_out)
from earliest_of('stored_gamma_outcomes')
where is_asked_fleet(fleet_id) and is_selected(wagon, maker, model, build_date);
