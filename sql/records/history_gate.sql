-- One row an expectation that the load $load was tried on. One that it failed is a warning.
select * exclude (load_id) from gate_results
where load_id = $load
