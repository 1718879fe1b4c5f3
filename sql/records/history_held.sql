-- One row a journal row that is held in quarantine, under the names of a file's fields.
-- Needs: held, the lines that are wanted.
select
    journal_rows.*, fault_text as fault, fault_codes as code_1, repair_text as repair,
    mileage_since_repair_km as loaded_km, 0 * mileage_since_repair_km as empty_km
from journal_rows semi join held using (load_id, line) inner join wordings using (wording_id)
where state in ('before_registered_build', 'two_build_dates')
