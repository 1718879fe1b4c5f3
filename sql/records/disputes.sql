-- One row an event that waits for a person, and why. It counts as it stands until then.
--   lacking   a newer file covers its day and does not have it
--   softened  a newer file gives a milder finding, which is in the columns `newer_...`
--   restored  an upgrade brought it back, or its mark, after an earlier release had let a file erase it
-- Needs: lacking, from disputes_lacking.sql.
with restored as (
    select distinct stg_journal.position from renumbered('journal_rows') as stored
    inner join stg_journal using (fleet_id, wagon, event_date)
    inner join wording_meanings as said on stored.wording_id = said.wording_id
    inner join wording_meanings as meant on stg_journal.wording_id = meant.wording_id and said.identity = meant.identity
    where (stored.load_id, stored.line) in (select (doubts.load_id, doubts.line) from doubts where cause = 'restored')
),

disputed as (
    select *, 'lacking' as dispute from lacking
    union all by name
    select
        position, 'softened' as dispute, softenings.failure_class as newer_class, softenings.status as newer_status,
        softenings.is_dangerous as newer_dangerous, softenings.needs_overhaul as newer_overhaul
    from softenings left join event_decisions as decided using (position)
    where
        (coalesce(newer_class, newer_status) is not null and coalesce(decided.failure_class, decided.status) is null)
        or (newer_dangerous is not null and decided.is_dangerous is null)
        or (newer_overhaul is not null and decided.needs_overhaul is null)
    union all by name
    select position, 'restored' as dispute from restored anti join lacking using (position)
    anti join event_decisions using (position)
),

described as (
    select
        disputed.*, wagon, event_date, wording, failure_class, status,
        if(is_danger_blank, null, is_dangerous) as is_dangerous,
        load_id, line
    from disputed inner join events using (position)
)

select * exclude (position) from located('described')
order by dispute, position
