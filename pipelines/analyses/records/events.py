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

    def batches() -> Iterator[pl.DataFrame]:
        """`reported_on` marks the rows of snapshots, so that they do not load back as a journal."""
        first, rest = session.page("records/events", 0, 0), session.batches("records/events", _BATCH_ROWS)
        yield from (rows if scope.fleet.snapshots else rows.drop("reported_on") for rows in chain([first], rest))

    with selecting(session, selection) as scope:
        yield session.count("records/events"), batches()
