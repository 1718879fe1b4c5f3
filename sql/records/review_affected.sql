-- One row a wagon whose results the decisions $decisions bear on.
with decision as (select * from decisions where list_contains($decisions, decision_id))

select fleet_id, wagon from stg_journal
where
    wording_id in (select wording_id from wording_faults semi join decision using (fault_key))
    and fleet_id in (select unnest(fleet_ids) from decision)
union distinct
select fleet_id, wagon from decision
where wagon is not null
