-- One row: whether some of the watched time rests on a statement of coverage that nobody has confirmed.
with periods as (select fleet_id, wagon, span_from as first_day, span_to as last_day from watched_spans)

select count(*) > 0 as is_unconfirmed from unconfirmed('periods')
