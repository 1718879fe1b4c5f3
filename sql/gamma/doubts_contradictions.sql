-- One row a stop of a ranked wagon that the journal lacks, and another record has.
select cause, wagon, load_id, line, true as may_fail from contradictions
semi join gamma_3_earliest using (fleet_id, wagon)
