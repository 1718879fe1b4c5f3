-- The rows of a relation whose wagon's days from `first_day` to `last_day` rest on a statement that nobody has
-- confirmed.
-- Either only such a statement covers one of those days, or its file has added a stop to them since anyone last signed,
-- and so has shown that what they signed was not complete. No verdict may pass such a wagon.
create or replace macro unconfirmed(relation) as table
    with covered as (
        select periods.*, greatest(span_from, first_day) as covered_from, least(span_to, last_day) as covered_to
        from query_table(relation) as periods inner join wagon_spans using (fleet_id, wagon)
        where is_covered and covered_from <= covered_to
    ),

    unsigned as (
        select load_id from statements
        where
            not is_confirmed and covers = 'all' and load_id > (
                select max(entry_id) from stated_parts
                semi join statements as signed on stated_parts.load_id = signed.load_id and signed.is_confirmed
                semi join stg_loads on stated_parts.load_id = stg_loads.load_id and stg_loads.covers = 'journal'
            )
    )

    select covered.* exclude (covered_from, covered_to) from covered
    anti join confirmed_spans as confirmed
        on
            covered.fleet_id = confirmed.fleet_id and covered.wagon = confirmed.wagon
            and confirmed.span_from <= covered_from and covered_to <= confirmed.span_to
    union all
    select periods.* from query_table(relation) as periods
    semi join stg_journal as added
        on
            periods.fleet_id = added.fleet_id and periods.wagon = added.wagon
            and added.event_date between first_day and last_day and added.position >> 32 in (from unsigned);
