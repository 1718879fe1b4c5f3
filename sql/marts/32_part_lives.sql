-- One row a wagon: how long it was watched for the first crack of one part. Unrecorded years are late entry.
create or replace macro wagon_lives(wanted_part) as table
    with first_cracks as (
        select * from cracks
        where part = wanted_part
        qualify row_number() over (partition by fleet_id, wagon order by event_date, load_id, line) = 1
    )

    select
        observed.fleet_id,
        observed.wagon,
        observed.model,
        observed.maker,
        observed.build_date,
        observed.build_date as made_date,
        observed.observed_from as enter_date,
        coalesce(first_cracks.event_date, observed.observed_to) as exit_date,
        first_cracks.wagon is not null as is_failed,
        first_cracks.load_id,
        first_cracks.line,
        coalesce(
            observed.left_out, case when first_cracks.event_date < observed.observed_from then 'failed_before' end
        ) as left_out
    from observed
    left join first_cracks
        on
            observed.fleet_id = first_cracks.fleet_id
            and observed.wagon = first_cracks.wagon
            and observed.observed_to >= first_cracks.event_date;
