-- One row a selected wagon and critical part that cracked before its observation ended: the first such crack.
create or replace view first_cracks as
select
    observed.fleet_id,
    observed.wagon,
    observed.maker,
    observed.model,
    observed.build_date,
    observed.observed_from,
    observed.observed_to,
    observed.left_out,
    cracks.part,
    cracks.event_date,
    cracks.load_id,
    cracks.line
from cracks
inner join observed on cracks.fleet_id = observed.fleet_id and cracks.wagon = observed.wagon
where cracks.event_date <= observed.observed_to
qualify row_number() over (
    partition by cracks.fleet_id, cracks.wagon, cracks.part order by cracks.event_date, cracks.load_id, cracks.line
) = 1;

-- How long wagons were watched for the first crack of one part; unrecorded years are late entry. `units` counts wagons:
-- every cohort is taken as sound, and each cracked wagon is then taken out of its cohort and given a row of its own.
create or replace macro wagon_lives(wanted_part) as table
    with lives as (
        select
            *,
            observed_to as exit_date
        from cohorts
        union all by name
        select
            * exclude (wagon),
            -1 as units,
            observed_to as exit_date
        from first_cracks
        where part = wanted_part
        union all by name
        select
            * replace (coalesce(left_out, if(event_date < observed_from, 'failed_before', null)) as left_out),
            1 as units,
            event_date as exit_date
        from first_cracks
        where part = wanted_part
    )

    select
        wagon,
        model,
        maker,
        build_date,
        build_date as made_date,
        observed_from as enter_date,
        exit_date,
        wagon is not null as is_failed,
        units,
        load_id,
        line,
        left_out
    from lives;
