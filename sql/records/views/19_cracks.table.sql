-- One row a journal event and critical part that it names as cracked or broken, whatever its status.
select distinct
    journal.fleet_id,
    journal.wagon,
    faults.part,
    journal.event_date,
    journal.date_precision,
    coalesce(meanings.repair = 'unplanned', false) as is_unplanned,
    journal.load_id,
    journal.line
from stg_journal as journal
inner join classed_faults as faults on journal.wording_id = faults.wording_id
inner join wording_meanings as meanings on journal.wording_id = meanings.wording_id
where faults.is_critical and journal.position not in (select echoes.position from echoes where echoes.is_same_fault)
