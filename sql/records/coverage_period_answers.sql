-- One row a standing answer about some days, which are numbered. The latest comes first.
select kind, branch, day_number(first_day) as first_day, day_number(last_day) as last_day, answer from period_answers
where entry_id in (select load_id from stg_loads)
order by entry_id desc
