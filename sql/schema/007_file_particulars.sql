-- 'month' or 'year' where `build_date` is only the first day of one.
alter table journal_rows add column build_precision varchar;
alter table wagons_rows add column build_precision varchar;

-- For a file from the inbox, when it was last changed. A fleet's files take effect in that order.
alter table loads add column written_at timestamp;
