-- One row a line and what it warns of: what its own file showed when it was loaded, and what the records show now.
create or replace view warnings as
select load_id, line, cause from doubts
where cause != 'two_build_dates'
union all
select load_id, line, cause from unsound_readings
union all
select position >> 32 as load_id, position & 4294967295 as line, 'same_stop' as cause from echoes
union all
select load_id, line, 'softened' as cause from softenings inner join journal_rows using (position)
where state = 'current' and is_derived
union all
select load_id, line, state as cause from journal_rows
where state = 'withdrawn';
