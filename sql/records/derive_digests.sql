-- One row a record that counts, or that is held in quarantine, with a digest of what it says.
-- Needs: own_rows.
select
    position,
    load_id,
    line,
    hash(*columns(
        lambda name: name not in ('load_id', 'line', 'position', 'is_derived', 'reported_on', 'key_hash')
    )) as digest
from own_rows
where state not in ('merged', 'void', 'undone', 'withdrawn', 'twin')
