-- One row a wagon whose results the decision $decision bears on.
with decision as (select * from decisions where decision_id = $decision)

select distinct fleet_id, wagon from stg_journal
where
    wording_id in (select wording_id from wording_faults semi join decision using (fault_key))
    or (fleet_id, wagon) in (select (decision.fleet_id, decision.wagon) from decision where decision.wagon is not null)
