-- One row: the records that a load has added.
-- Needs: digests, from derive_digests.sql; and earlier, the same before the load.
select count(*) as added from digests anti join earlier using (position)
