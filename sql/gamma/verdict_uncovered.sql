-- One row a ranked wagon whose period has days that the records do not cover. A failure may be hidden in them.
-- The days after the records' end count as covered if they are $vouched for.
with periods as (
    select wagon, outcome, start_date, if($vouched, least(ran_to, latest_date), ran_to) as last_date
    from gamma_3_earliest inner join fleet_facts using (fleet_id)
),

covered as (
    select wagon, sum(shared_days(span_from, span_to, start_date, last_date)) as days
    from periods inner join wagon_spans using (wagon)
    where is_covered and is_asked_fleet(fleet_id)
    group by wagon
)

select wagon, outcome, 1 - coalesce(days, 0) / (last_date - start_date + 1) as unknown_share
from periods left join covered using (wagon)
where coalesce(days, 0) < last_date - start_date + 1
