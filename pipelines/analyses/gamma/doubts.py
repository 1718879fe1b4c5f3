"""The records that could change a test's verdict. Each kind of doubt has its own query, sql/gamma/doubts_*.sql."""

from collections.abc import Iterator

import polars as pl

from pipelines.analyses.gamma.quarantine import quarantined_rows
from pipelines.analyses.gamma.question import GammaQuestion, Prepared
from pipelines.analyses.selection import Scope
from pipelines.warehouse.session import Session

_COULD_BE = ("may_fail", "may_end", "may_be_negative")
_FOUND = pl.Schema(
    dict.fromkeys(("cause", "wagon"), pl.String())
    | {"load_id": pl.Int32(), "line": pl.Int64(), "months": pl.Int64(), "km": pl.Int64()}
    | dict.fromkeys(_COULD_BE, pl.Boolean())
)


def records_in_doubt(
    session: Session, question: GammaQuestion, test: Prepared, uncovered: pl.DataFrame, excluded: pl.DataFrame | None
) -> pl.DataFrame:
    """The rows of sql/gamma/doubts.sql.

    `uncovered` has the wagons whose period the records do not cover in full, and `excluded` the failures, sure or
    possible, of the wagons that a study excludes.
    """
    hidden = uncovered.select("wagon", cause=pl.lit("uncovered"), may_fail=True, may_end=pl.col("outcome") != "failed")
    kinds = [pl.DataFrame(schema=_FOUND), hidden, *_each_kind(session, question, test)]
    if excluded is not None:
        kinds.append(excluded)
    found = pl.concat(kinds, how="diagonal_relaxed").with_columns(pl.col(_COULD_BE).fill_null(value=False))
    with session.holding("found", found):
        return session.frame("gamma/doubts")


def possible_failures(session: Session, scope: Scope) -> pl.DataFrame:
    """The lines that could be an accounted or dangerous failure of one of the wagons that a study excludes."""
    found = pl.concat([pl.DataFrame(schema=_FOUND), *_doubtful_events(session, scope)], how="diagonal_relaxed")
    is_theirs = pl.col("wagon").is_in(scope.selection.excluded)
    return found.filter(is_theirs, pl.col("may_fail") | pl.col("may_be_negative")).with_columns(may_end=False)


def _doubtful_events(session: Session, scope: Scope) -> Iterator[pl.DataFrame]:
    yield session.frame("gamma/doubts_faults")
    yield session.frame("gamma/doubts_two_rows")
    yield session.frame("gamma/doubts_later")
    if scope.quarantined:
        with session.holding("quarantined_rows", quarantined_rows(session)):
            yield session.frame("gamma/doubts_quarantined")


def _each_kind(session: Session, question: GammaQuestion, test: Prepared) -> Iterator[pl.DataFrame]:
    yield from _doubtful_events(session, test.scope)
    yield session.frame("gamma/doubts_wagon_numbers")
    yield session.frame("gamma/doubts_contradictions")
    if test.left_out or "km" in question.thresholds:
        yield session.frame("gamma/doubts_left_out")
    if "months" in question.thresholds:
        yield session.frame("gamma/doubts_build_dates")
    if "km" in question.thresholds:
        yield session.frame("gamma/doubts_mileage")
