-- One row a record that is missing or in doubt, with the worst that it could be: an accounted failure (`may_fail`), a
-- planned repair (`may_end`) or a dangerous failure (`may_be_negative`). `at_shorts` says whether that would fall
-- short of $months and of $km, or is null where unknown. `place` is 'ranked', 'outside' for a wagon that is not ranked,
-- 'nameless' where the wagon cannot be told, and 'phantom' for a ranked one that may be a mistyped number.
-- Needs: quarantined_rows, what can be read of each line of verdict_quarantine.sql; uncovered, verdict_uncovered.sql.
-- After: gamma/pose_computed, gamma/pose
with faults as not materialized (
    select
        wagon, load_id, line, operating_months as months, operating_km as km,
        * exclude (wagon, load_id, line, operating_months, operating_km)
    from posed_events
),

-- A blank cell is suspect only in a column that is usually filled. A load that stored blanks as "no" may have had one.
habits as (
    select
        load_id,
        greatest(1, 0.05 * count(*) filter (where has_fault)) as few,
        load_id in (select load_id from loads where stores_blank_as_no and list_contains(columns, 'is_dangerous'))
        or (
            count(*) filter (where has_fault and is_danger_blank) <= few
            and bool_or(not is_danger_blank and not is_dangerous and not is_decided)
        ) as marks_danger,
        count(*) filter (where has_fault and is_status_default) <= few
        and count(*) filter (where has_fault and not is_status_default and not is_decided) >= 3 as gives_classes
    from posed_events
    group by load_id
),

unsettled as (
    select
        wagon, load_id, line, months, km,
        coalesce(
            gives_classes and is_status_default and status = 'not_accounted' and has_fault
            and not (is_replaceable and failure_class = 'degradation')
            and (asked_indicator() != 'overhaul' or needs_overhaul),
            false
        ) as lacks_class,
        -- An uncoupling on a claim against the maker or the depot, with no fault named.
        not has_fault and not ends_period and is_status_default and asked_indicator() != 'overhaul'
        and regexp_matches(wording, '\b91[234]\b') as is_claim,
        is_open or is_mark_open or lacks_class or is_claim as may_fail,
        may_be_repair as may_end,
        coalesce(marks_danger and is_danger_blank and worst_class in ('design', 'production'), false)
            as may_be_negative,
        case
            when may_be_negative then 'blank_danger'
            when is_open then 'unclassified'
            when is_mark_open then 'overhaul_mark'
            when lacks_class then 'blank_class'
            when is_claim then 'claim'
            else 'unknown_repair'
        end as cause
    from faults inner join habits using (load_id)
    where may_fail or may_end or may_be_negative
),

-- One file gave the event twice, and the line that lost says worse of it.
twins as (
    select
        'two_rows' as cause, twin.wagon, twin.load_id, twin.line, faults.months,
        if(twin.mileage_km is not distinct from kept.mileage_km, faults.km, null) as km,
        coalesce(twin.failure_class, said.grave_class, said.failure_class) as twin_class,
        coalesce(twin.status, status_of_class(twin.failure_class, said.is_replaceable), said.status) = 'accounted'
        and (asked_indicator() != 'overhaul' or coalesce(twin.needs_overhaul, true))
        and (not faults.is_failure or twin.mileage_km < kept.mileage_km) as may_fail,
        (twin.is_dangerous or faults.is_dangerous) and twin_class in ('design', 'production') as may_be_negative
    from renumbered('journal_rows') as twin
    inner join stg_loads on twin.load_id = stg_loads.load_id
    inner join wording_classes as said on twin.wording_id = said.wording_id
    inner join faults on twin.wagon = faults.wagon and twin.event_date = faults.event_date
    inner join identified_journal_rows as kept on faults.load_id = kept.load_id and faults.line = kept.line
    where
        twin.superseded_by = twin.load_id and twin.reported_on is null and twin.load_id >= kept.load_id
        and said.identity = kept.identity and not faults.is_decided and (may_fail or may_be_negative)
),

-- A reading up to the period's end that is above a later one, too great for its time, or given twice differently.
readings as (
    select
        wagon, journal.load_id, journal.line, journal.event_date, mileage_km, posed.build_date, period_to,
        superseded_by is null as is_current
    from renumbered('journal_rows') as journal inner join posed_earliest as posed using (fleet_id, wagon)
    where
        $km::bigint is not null and mileage_km is not null and journal.load_id in (select load_id from stg_loads)
        and (superseded_by is null or (superseded_by = journal.load_id and reported_on is null))
),

odd_mileages as (
    select 'mileage' as cause, wagon, load_id, line from readings
    qualify
        coalesce(event_date <= period_to, true)
        and if(
            is_current,
            mileage_km - 1000
            > min(mileage_km) filter (where is_current) over (partition by wagon order by event_date desc)
            or mileage_km > $km_a_day * (event_date - build_date) + $margin_km,
            abs(mileage_km - max(mileage_km) filter (where is_current) over (partition by wagon, event_date, load_id))
            > 1000
        )
),

first_faults as (
    select wagon, min(coalesce(operating_months, 0)) as fault_months, min(coalesce(operating_km, 0)) as fault_km
    from posed_all_events
    where (is_failure or is_open) and coalesce(left_out != 'after_repair', true)
    group by wagon
),

-- A wagon that a fault in its records keeps out could stand anywhere. Any other counts by its failures.
left_out as (
    select
        coalesce(left_out, 'no_mileage') as cause, wagon, load_id, line,
        cause in ('no_build_date', 'event_before_build') as may_end,
        fault_months is not null as may_fail,
        if(may_end, null, fault_months) as months,
        if(may_end, null, nullif(fault_km, 0)) as km
    from posed_wagons left join first_faults using (wagon)
    where
        coalesce(left_out != 'not_observed', $km::bigint is not null and least_km is null and not is_single_criterion)
        and (may_end or fault_months < $months or fault_km < $km)
),

unread as (select *, asked_fleet_id() as fleet_id from quarantined_rows),

quarantined as (
    select
        'quarantined' as cause, rows.wagon, rows.load_id, rows.line,
        rows.is_planned and asked_indicator() = 'between' as may_open,
        if(may_open or rows.event_date is null, null, rounded_months(start_date, least(rows.event_date, last_date)))
            as months,
        may_open or (asked_indicator() != 'overhaul' or coalesce(rows.needs_overhaul, true)) and coalesce(
            rows.status,
            status_of_class(rows.failure_class, rows.is_replaceable),
            if(rows.is_unknown, 'accounted', null),
            (
                select min(listed_status(catalogue.status, catalogue.failure_class, catalogue.replaceable))
                from catalogue
                where list_contains(rows.codes, catalogue.code)
            )
        ) = 'accounted' as may_fail,
        posed.wagon is null or (
            rows.is_planned
            and coalesce(may_open or posed.outcome = 'running' or rows.event_date < posed.event_date, true)
        ) as may_end,
        rows.is_dangerous and coalesce(rows.failure_class in ('design', 'production'), true) as may_be_negative
    from renumbered('unread') as rows
    left join posed_wagons as posed on rows.wagon = posed.wagon
    left join wagons as known on rows.wagon = known.wagon and is_asked_fleet(known.fleet_id)
    where
        coalesce(rows.event_date <= least(posed.period_to, asked_as_of()), true)
        and coalesce(
            rows.wagon is not null
            or rows.event_date <= (select max(coalesce(period_to, date 'infinity')) from posed_wagons),
            true
        )
        and coalesce(may_open or asked_indicator() != 'between' or rows.event_date >= posed.start_date, true)
        and case
            when posed.left_out = 'period_not_begun' then may_open
            when posed.left_out not in ('no_build_date', 'event_before_build')
                then may_be_negative or (may_fail and coalesce(months < $months, true))
            when posed.wagon is not null then true
            when known.wagon is not null then may_be_negative and list_contains(asked_excluded(), rows.wagon)
            else coalesce(is_selected(rows.wagon, rows.maker, rows.model, rows.build_date), true)
        end
        and (may_fail or may_end or may_be_negative)
),

-- A few numbers with a wrong check digit among many right ones, which no register confirms.
warned as (
    select distinct wagon from stg_journal
    where
        (load_id, line) in (select (load_id, line) from doubts where cause in ('check_digit', 'not_a_wagon_number'))
        and wagon not in (select wagon from stg_wagons)
),

odd_numbers as (
    select wagon, load_id, line from posed_wagons semi join warned using (wagon)
    where
        (select count(others.wagon) from warned as others)
        <= (select 0.25 * wagons from fleet_facts where is_asked_fleet(fleet_id))
),

found as (
    select * exclude (lacks_class, is_claim) from unsettled
    union all by name
    select * exclude (twin_class) from twins
    union all by name
    select * from odd_mileages
    union all by name
    select * from left_out
    union all by name
    select * exclude (may_open) from quarantined
    union all by name
    select 'uncovered' as cause, wagon, true as may_fail, outcome != 'failed' as may_end
    from uncovered inner join posed_earliest using (wagon)
    union all by name
    select
        'wagon_number' as cause, odd_numbers.*, outcome = 'failed' as may_fail, outcome = 'repaired' as may_end,
        if(left_out is null, least_months, null) as months, least_km as km
    from odd_numbers inner join posed_wagons using (wagon)
),

placed as (
    select
        cause, found.wagon, found.load_id, found.line,
        case
            when found.wagon is null then 'nameless'
            when cause = 'wagon_number' then if(posed.wagon is null, 'nameless', 'phantom')
            when posed.wagon is null or cause = 'no_mileage' then 'outside'
            else 'ranked'
        end as place,
        coalesce(may_fail, false) as may_fail,
        coalesce(may_end, false) as may_end,
        coalesce(may_be_negative, false) as may_be_negative,
        shorts(months, km, false, $months, $km) as at_shorts,
        outcome, has_left,
        shorts(least_months, least_km, is_single_criterion, $months, $km) as shorts
    from found left join posed_earliest as posed on found.wagon = posed.wagon
)

select * exclude (load_line) from located('placed')
order by load_id nulls last, line, wagon
