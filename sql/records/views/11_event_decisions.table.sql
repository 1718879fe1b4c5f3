-- One row a journal event about which the commission has decided: its latest decision. A decision names one version of
-- an event, and holds for every version at that `position` in the journal.
select
    fleet_id, wagon, versions.position, decision_id, decisions.failure_class, decisions.status, decisions.is_dangerous
from renumbered('decisions') as decisions
inner join renumbered('journal_rows') as versions using (fleet_id, wagon, event_date)
inner join wording_meanings as meant on decisions.wording_id = meant.wording_id
inner join wording_meanings as said on versions.wording_id = said.wording_id and meant.identity = said.identity
where revoked_at is null and is_refreshed(fleet_id, wagon)
qualify row_number() over (partition by versions.position order by decision_id desc) = 1
