-- One row a line in quarantine that could bear on the test, by the cells of it that can be read.
-- Needs: quarantined_rows, what can be read of each line.
with unread as (
    select
        *,
        asked_fleet_id() as fleet_id,
        (
            select min(listed_status(asked_accounted(), catalogue.status, catalogue.failure_class, replaceable))
            from catalogue
            where list_contains(codes, code)
        ) as catalogue_status
    from quarantined_rows
),

weighed as (
    select
        unread.*, tested.left_out, tested.start_date, tested.period_to,
        tested.wagon is not null as is_selected_wagon,
        is_planned and asked_indicator() = 'between' as may_open,
        if(may_open or unread.event_date is null, null, rounded_months(start_date, least(unread.event_date, ran_to)))
            as months,
        coalesce(
            unread.status, status_of_class(unread.failure_class, is_replaceable), if(is_unknown, 'accounted', null),
            catalogue_status
        ) = 'accounted' as is_accounted,
        may_open or (is_accounted and (asked_indicator() != 'overhaul' or needs_overhaul is not false)) as may_fail,
        not is_selected_wagon
        or (is_planned and coalesce(may_open or outcome = 'running' or unread.event_date < tested.event_date, true))
            as may_end,
        is_dangerous and coalesce(unread.failure_class in ('design', 'production'), true) as may_be_negative
    from renumbered('unread') as unread left join gamma_wagons as tested using (wagon)
)

select 'quarantined' as cause, wagon, load_id, line, months, may_fail, may_end, may_be_negative from weighed
where
    (may_fail or may_end or may_be_negative)
    -- Its date could be inside its wagon's period; or with no wagon, inside any wagon's.
    and coalesce(event_date <= least(period_to, asked_as_of()), true)
    and coalesce(may_open or asked_indicator() != 'between' or event_date >= start_date, true)
    and coalesce(
        wagon is not null or event_date <= (select max(coalesce(period_to, date 'infinity')) from gamma_wagons), true
    )
    -- Its wagon could be one of the test's.
    and case
        when left_out = 'period_not_begun' then may_open
        when left_out not in ('no_build_date', 'event_before_build')
            then may_be_negative or (may_fail and coalesce(months < required_months(), true))
        when is_selected_wagon then true
        when wagon in (select wagon from wagons where is_asked_fleet(fleet_id)) then false
        else coalesce(is_selected(wagon, maker, model, build_date), true)
    end
