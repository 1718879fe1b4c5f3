-- One row a record that a load has changed: the line that it cites now, and the one that it cited before.
-- Needs: digests, from derive_digests.sql; and earlier, the same before the load.
select digests.line, earlier.load_id as old_load_id, earlier.line as old_line
from digests inner join earlier using (position)
where digests.digest != earlier.digest
