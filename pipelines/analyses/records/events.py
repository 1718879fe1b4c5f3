"""Journal events as the warehouse understands them."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain

import polars as pl

from pipelines.analyses.selection import Selection, selecting
from pipelines.warehouse.session import Session

_BATCH_ROWS = 200_000


@contextmanager
def event_batches(session: Session, selection: Selection) -> Iterator[tuple[int, Iterator[pl.DataFrame]]]:
    """The number of the selection's events, and the events in journal order, a batch at a time; one batch at least."""
    query = """
        select
            wagon, observed.build_date, event_date, events.mileage_km, mileage_since_repair_km,
            nullif(fault_text, '') as fault, nullif(fault_codes, '') as code_1, nullif(repair_text, '') as repair,
            failure_class, status, is_dangerous, needs_overhaul, release_date, depot, model, maker, file, events.line,
            events.reported_on
        from located('events') as events
        join observed using (fleet_id, wagon)
        join wordings using (wording_id)
        where asked_as_of() is null or event_date <= asked_as_of()
    """

    def batches() -> Iterator[pl.DataFrame]:
        """`reported_on` marks the rows of snapshots, so that they do not load back as a journal."""
        first, rest = (
            session.frame(f"{query} limit 0"),
            session.batches(f"{query} order by events.position", _BATCH_ROWS),
        )
        yield from (rows if scope.fleet.snapshots else rows.drop("reported_on") for rows in chain([first], rest))

    with selecting(session, selection) as scope:
        yield session.value(f"select count(*) from ({query})"), batches()
