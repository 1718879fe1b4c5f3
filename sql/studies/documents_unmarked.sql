-- One row a fault in a tested wagon's period that nobody has judged for danger: its file has no such mark on any
-- line, and the commission has not decided it. `is_critical` for a crack that deep diagnostics look for, and any
-- accounted failure of a part that carries the wagon.
select
    wagon, event_date, wording, failure_class, status, operating_months, file, line,
    wording_id in (
        select faults.wording_id from classed_faults as faults
        where
            faults.is_critical
            or (faults.status = 'accounted' and faults.part in ('side_frame', 'bolster', 'axle', 'underframe'))
    ) as is_critical
from located('gamma_events')
where
    has_fault and not is_dangerous and not is_decided
    and load_id not in (
        select marked.load_id from stg_journal as marked
        where marked.is_dangerous is not null
    )
order by position
