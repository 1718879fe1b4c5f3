-- One row of the standard's table after the step $step: И.2, И.3, И.4 or И.5 of its example.
-- `is_km_least` if the line does not give this mileage, which is only the least that the wagon can have run.
with steps as (
    select *, position as place from gamma_1_systematised where $step = 1
    union all by name
    select *, position as place from gamma_2_accounted where $step = 2
    union all by name
    select *, position as place from gamma_3_earliest where $step = 3
    union all by name
    select *, row_number as place from gamma_4_ranked where $step = 4
),

marked as (
    select *, coalesce(is_bounded or (asked_basis() = 'km' and not has_mileage), false) as is_km_least from steps
)

select
    wagon, start_date, event_date, if(has_mileage is false and not is_km_least, null, operating_km) as operating_km,
    is_km_least, wording, operating_months, failure_class, status, outcome, file, line
from located('marked')
order by place
