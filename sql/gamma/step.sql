-- One row of the standard's table after the step $step: И.2, И.3, И.4 or И.5 of its example.
with steps as (
    select *, position as place from gamma_1_systematised where $step = 1
    union all by name
    select *, position as place from gamma_2_accounted where $step = 2
    union all by name
    select *, position as place from gamma_3_earliest where $step = 3
    union all by name
    select *, row_number as place from gamma_4_ranked where $step = 4
)

select
    wagon, start_date, event_date, operating_km, wording, operating_months, failure_class, status, outcome, file, line
from located('steps')
order by place
