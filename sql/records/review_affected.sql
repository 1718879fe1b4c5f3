-- One row a wagon whose results the decision $decision bears on.
with decision as (select * from decisions where decision_id = $decision)

select fleet_id, wagon from stg_journal
where wording_id in (select wording_id from wording_faults semi join decision using (fault_key))
union distinct
select fleet_id, wagon from decision
where wagon is not null
