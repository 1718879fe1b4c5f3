-- One row a fault code in the journal of the fleet $fleet that is not the classifier's, the commonest first.
-- It may stand among other codes, or alone in the place of the fault's name.
with counted as (
    select wording_id, count(*) as events from journal_rows
    where fleet_id = $fleet and state = 'current'
    group by wording_id
),

written as (
    select events, unnest(list_distinct([fault_text] || regexp_split_to_array(fault_codes, '[\s;]+'))) as word
    from wordings inner join counted using (wording_id)
)

select ltrim(word, '№0') as own_code, sum(events)::bigint as events from written
where regexp_full_match(word, '№?0*[1-9]\d*|[A-Za-z]{1,2}-\d+') and word not in (select catalogue.code from catalogue)
group by own_code
order by events desc, own_code
