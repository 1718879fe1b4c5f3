-- One row a crack of the part $part behind a fit, whose $unit is 'wagon' or 'part'.
with failed as (
    select * from wagon_lives where $unit = 'wagon'
    union all by name
    select * from part_lives where $unit = 'part'
)

select
    wagon, maker, model, build_date, foundry, exit_date as event_date, sound_date,
    round(months_between(coalesce(made_date, build_date), exit_date), 2) as age_months, file, line
from located('failed')
where part = $part and is_failed and is_followed and left_out is null
order by age_months, wagon
