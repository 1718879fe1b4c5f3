-- GOST 34632-2020, 4.1. One row a selected wagon: the period that the indicator measures.
-- `end_date` is null while the wagon is still running. `left_out` says why a wagon is not ranked.
create or replace view gamma_0_periods as
with repairs as (
    select
        repairs.*,
        row_number() over (partition by repairs.fleet_id, repairs.wagon order by repairs.event_date) as ordinal
    from planned_repairs as repairs
    inner join observed on repairs.fleet_id = observed.fleet_id and repairs.wagon = observed.wagon
    where repairs.event_date between observed.observed_from and observed.observed_to
),

marks as (
    select
        fleet_id,
        wagon,
        min(event_date) filter (where ordinal = asked_after_repair()) as opening_date,
        min(mileage_km) filter (where ordinal = asked_after_repair()) as opening_km,
        min(event_date) filter (
            where case asked_indicator()
                when 'first' then true
                when 'between' then ordinal > asked_after_repair()
                when 'overhaul' then repair = 'overhaul'
            end
        ) as end_date,
        min(event_date) filter (where is_registered) as first_registered_date,
        min(event_date) filter (where repair = 'planned') as first_unspecified_date
    from repairs
    group by fleet_id, wagon
)

select
    observed.fleet_id,
    observed.wagon,
    observed.maker,
    observed.model,
    observed.build_date,
    case when asked_indicator() = 'between' then marks.opening_date else observed.build_date end as start_date,
    case when asked_indicator() = 'between' then marks.opening_km else 0 end as start_km,
    marks.end_date,
    coalesce(marks.end_date, observed.observed_to) as last_date,
    case
        when observed.mileage_as_of between start_date and last_date and observed.mileage_km >= start_km
            then observed.mileage_km - start_km
    end as registered_km,
    coalesce(marks.first_unspecified_date <= last_date, false) as has_unspecified_repair,
    observed.criterion,
    observed.load_id,
    observed.line,
    observed.position,
    case
        when observed.left_out = 'no_build_date' and asked_indicator() = 'between' and start_date is not null then null
        when observed.left_out is not null then observed.left_out
        when start_date is null then 'period_not_begun'
        when start_date < observed.observed_from then 'began_unobserved'
        -- A register gives the last repair. After five years, that is unlikely to be the one that ended the period.
        when
            marks.end_date >= marks.first_registered_date and marks.end_date > start_date + interval 5 year
            then 'repairs_unrecorded'
    end as left_out
from observed
left join marks on observed.fleet_id = marks.fleet_id and observed.wagon = marks.wagon;
