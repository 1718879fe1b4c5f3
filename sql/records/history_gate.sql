-- One row an expectation that the load $load passed.
select * exclude (load_id) from gate_results
where load_id = $load
