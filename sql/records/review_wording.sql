-- One row, if the wording $key is unknown: its text, and the status that follows from the class $failure_class.
select fault_text as subject, status_of_class($failure_class, false) as status from wording_faults
where fault_key = $key and not is_known
order by wording_id
limit 1
