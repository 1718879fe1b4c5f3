"""Replaceable elements (GOST 34632-2020, 9.8), restorations, and the parts that limit reliability."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import polars as pl

from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.analyses.records.coverage import require_followed
from pipelines.analyses.records.review import require_classified
from pipelines.analyses.selection import Scope, Selection
from pipelines.analyses.studies.exposure import Exposure, exposure, observing
from pipelines.analyses.studies.plausible import MOST_HOURS
from pipelines.messages import Message
from pipelines.warehouse.session import Session

# "Колодка — 8 шт.", "Колодка x 8", "Колодка: 8" or "Колодка 8 шт"; a bare number at the end may be a model's.
_COUNTED = re.compile(
    r"(.+?)(?:\s*[:×—–]\s*|\s+[-xх*]\s*|\s+(?=\d+\s*(?:шт|pcs)))(\d{1,6})\s*(?:шт\.?|pcs\.?)?", re.IGNORECASE
)


@dataclass(frozen=True)
class Restorations:
    """`limiting` counts accounted failures by part. `timed` of the `count` restorations have hours."""

    scope: Scope
    exposure: Exposure
    elements: pl.DataFrame
    limiting: pl.DataFrame
    count: int
    timed: int
    mean_hours: float | None
    parts_used: pl.DataFrame
    notices: list[Message]


def restorations(session: Session, subject: Selection | GammaQuestion) -> Restorations:
    with observing(session, subject) as scope:
        if scope.fleet.snapshots:
            require_followed(session, scope)
        require_classified(session)
        run = exposure(session)
        elements = session.frame("studies/restorations_elements", years=run.years, km=run.km)
        limiting, done = session.frame("studies/restorations_limiting"), session.frame("studies/restorations")
        impossible = impossible_hours(session)
    count, timed, hours = done.select(pl.sum("restorations", "timed", "hours")).row(0)
    mean_hours, used = hours / timed if timed else None, done.select("parts_used", "restorations").drop_nulls().rows()
    notices = (
        [Message("restorations.no_journal")]
        if not count
        else [Message("restorations.untimed", count=count - timed)] * (timed < count)
    )
    if impossible:
        mean_hours, notices = None, [impossible]
    notices = [*notices, *run.km_notices, *run.notices, *scope.notices]
    return Restorations(scope, run, elements, limiting, count, timed, mean_hours, _parts_used(used), notices)


def impossible_hours(session: Session) -> Message | None:
    """Why there can be no mean restoration time, if a line's hours cannot be meant. Call inside `observing`."""
    for file, line, hours in session.run("studies/restorations_too_long", most=MOST_HOURS):
        cause = Message("plausible.restoration_hours", value=hours, most=MOST_HOURS)
        return Message("common.at_line", file=file, line=line, cause=cause)
    return None


def restoration_journal(session: Session, subject: Selection | GammaQuestion, window: Window = ALL) -> Page:
    with observing(session, subject):
        return read_page(session, "studies/restorations_journal", window)


def _parts_used(cells: list[tuple[Any, ...]]) -> pl.DataFrame:
    """Items are separated by semicolons, or by a comma and a space. One with no number counts as one."""
    names: dict[str, str] = {}
    totals: Counter[str] = Counter()
    for cell, times in cells:
        for item in filter(None, (piece.strip() for piece in re.split(r";|, (?!\d)", cell))):
            counted = _COUNTED.fullmatch(item)
            name, number = (counted[1], int(counted[2])) if counted else (item, 1)
            totals[names.setdefault(name.casefold(), name)] += number * times
    return pl.DataFrame(totals.most_common(), {"item": pl.String, "count": pl.Int64}, orient="row")
