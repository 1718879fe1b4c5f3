-- One row a kind of doubt: how many records or wagons it concerns, and the most counted failures that it could add.
-- The watched wagons include those that a study has $excluded.
-- Needs: quarantined_rows, what can be read of each line in quarantine.
with unclassified as (
    select wagon from watched_events
    where
        not is_planned
        and case status
            when 'unclassified' then true
            -- The journal accounts it without a class, or its known fault stands beside an unknown one.
            when 'accounted'
                then
                    failure_class is null
                    or (
                        failure_class not in ('design', 'production') and not is_class_given
                        and wording_id in (select wording_id from classed_faults where status = 'unclassified')
                    )
        end
),

unread as (select *, asked_fleet_id() as fleet_id from quarantined_rows),

quarantined as (
    select wagon
    from renumbered('unread') as unread
    inner join loads using (load_id, fleet_id)
    left join watched_wagons as watched using (fleet_id, wagon)
    where
        kind = 'journal'
        -- By the cells that can be read, it could be a counted failure,
        and unread.status is distinct from 'not_accounted'
        and coalesce(
            unread.failure_class in ('design', 'production'),
            is_unknown or exists (
                select 1 from catalogue
                where list_contains(codes, catalogue.code) and catalogue.failure_class in ('design', 'production')
            )
        )
        -- on a watched day,
        and coalesce(event_date <= least(watched.observed_to, asked_as_of()), true)
        and coalesce(event_date >= greatest(watched.observed_from, asked_observed_from()), true)
        -- of a wagon that is selected or could be.
        and case
            when watched.wagon is not null then true
            when wagon in (select wagons.wagon from wagons where is_asked_fleet(wagons.fleet_id)) then false
            else coalesce(is_selected(wagon, unread.maker, unread.model, unread.build_date), true)
        end
),

open_questions as (from questions where is_open and is_asked_fleet(fleet_id)),

asked_about as (
    select question, wagon, first_day, last_day from open_questions cross join watched_wagons
    where is_about_days
    union all
    select question, wagon, named.first_day, named.last_day
    from open_questions inner join questioned_wagons as named using (fleet_id, question)
    where not is_about_days
),

asked_days as (
    select
        question, wagon, greatest(first_day, start_date, stated_from) as day_from,
        least(last_day, observed_to) as day_to
    from asked_about inner join watched_wagons using (wagon)
    where start_date is not null
),

followed as (from wagon_spans where is_followed and is_asked_fleet(fleet_id)),

-- The days that a question asks about, less those that other records cover.
questioned as (
    select
        wagon,
        day_to - day_from + 1
        - sum(if(span_from is null, 0, shared_days(span_from, span_to, day_from, day_to))) as days
    from asked_days left join followed using (wagon)
    group by question, wagon, day_from, day_to
),

-- Wagons that a flaw in their particulars keeps out of the count.
left_out_failures as (
    select wagon from events inner join watched_wagons using (fleet_id, wagon)
    where
        left_out in ('no_maker', 'no_build_date', 'event_before_build')
        and event_date between coalesce(stated_from, event_date) and observed_to
        and not is_planned
        and (status = 'unclassified' or (status = 'accounted' and failure_class in ('design', 'production')))
)

select 'unclassified' as doubt, count(*) as concerned, count(*) as failures from unclassified
union all
select 'quarantined' as doubt, count(*) as concerned, count(*) as failures from quarantined
union all
-- The worst wagons of a real fleet are uncoupled nearly every month, so each month begun may hide one failure.
select
    'questioned' as doubt, count(distinct wagon) as concerned,
    coalesce(sum(ceil(days / month_days())), 0)::bigint as failures
from questioned
where days > 0
union all
select
    'contradicted' as doubt, count(distinct wagon) as concerned,
    coalesce(sum(ceil((span_to - span_from + 1) / month_days())), 0)::bigint as failures
from watched_spans semi join contradictions using (fleet_id, wagon)
union all
select 'after_records' as doubt, count(*) as concerned, count(*) as failures
from events inner join unreached_records using (fleet_id, wagon, load_id, line)
semi join watched_wagons as watched on events.wagon = watched.wagon and (is_stray or watched.is_running)
where
    day <= last_day_of(event_date, date_precision) and not is_planned
    and (status = 'unclassified' or (status = 'accounted' and failure_class in ('design', 'production')))
union all
select 'left_out' as doubt, count(distinct wagon) as concerned, count(*) as failures from left_out_failures
union all
select 'excluded' as doubt, count(distinct wagon) as concerned, count(*) as failures from interval_failures
where list_contains($excluded::varchar[], wagon)
