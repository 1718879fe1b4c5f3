-- One row a record that counts, if another has the same `key_hash`. Only those could have the same key.
-- Needs: own_rows.
with counting as not materialized (
    select * from own_rows
    where state = 'current'
)

select * from counting
where key_hash in (select others.key_hash from counting as others group by others.key_hash having count(*) > 1)
