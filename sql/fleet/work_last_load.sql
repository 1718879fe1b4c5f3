-- One row: the latest load whose records ended by $as_of. What a later one brought is news, whatever its date.
select coalesce(max(load_id), 0) as load_id from stg_loads
where last_date <= $as_of
