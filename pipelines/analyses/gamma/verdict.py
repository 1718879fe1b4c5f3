"""The verdict of a γ-percent question, with the records that hold it up. The counts come from the views."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from pipelines.analyses.gamma.doubts import possible_failures, records_in_doubt
from pipelines.analyses.gamma.question import FIRST_STEPS, Basis, GammaQuestion, Prepared, asking
from pipelines.analyses.records.statements import Statements, fleet_statements
from pipelines.analyses.selection import Scope
from pipelines.methods.gamma.doubts import Doubt, Evidence, FallsShort, weigh
from pipelines.methods.gamma.verdict import Standing, Verdict
from pipelines.warehouse.session import Session

_BASES: tuple[Basis, ...] = ("months", "km")
_DOUBTS = pl.Schema(
    [
        ("doubt", pl.String()),
        ("wagon", pl.String()),
        ("file", pl.String()),
        ("line", pl.Int64()),
        ("load_id", pl.Int32()),
    ]
)


@dataclass(frozen=True)
class Excluded:
    """What befell the wagons that a study excludes.

    `failures` has each one's first accounted failure, and `possible` the lines in doubt that could be one.
    """

    dangerous: pl.DataFrame
    failures: pl.DataFrame
    possible: pl.DataFrame

    @property
    def doubts(self) -> pl.DataFrame:
        sure = self.failures.with_columns(cause=pl.lit("excluded"), may_fail=True)
        return pl.concat([sure, self.possible], how="diagonal_relaxed")

    @property
    def failed(self) -> list[str]:
        return self.failures["wagon"].to_list()


@dataclass(frozen=True)
class Judgement:
    """`failures_bearable` is negative when more wagons have failed short of a requirement than the test allows.

    `doubts` are the records that make the verdict `needs_review`. `unfinished` wagons left the test short of a
    requirement. `uncovered` gives the unknown share of each wagon's period that has any.

    `to_confirm` is set if the wagons would conform, and only a person's word on what the files cover is lacking.
    """

    verdict: Verdict | None
    dangerous: pl.DataFrame
    uncovered: pl.DataFrame
    doubts: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=_DOUBTS))
    failures_bearable: int | None = None
    running_short: int = 0
    unfinished: int = 0
    needs_build_dates: bool = False
    to_confirm: Statements | None = None

    @property
    def verdict_once_confirmed(self) -> Verdict | None:
        return "conforms" if self.to_confirm else self.verdict

    @property
    def is_negative(self) -> bool:
        """8.6: a dangerous design or production failure."""
        return bool(self.dangerous["is_negative"].any())

    @property
    def is_uncovered(self) -> bool:
        """It needs review because a failure may be hidden in time that no record covers."""
        return "uncovered" in self.doubts["doubt"]


def excluded_wagons(session: Session, question: GammaQuestion) -> Excluded | None:
    """Call before `prepared`. The standard has no way to drop a wagon, so its failures still bear on the verdict."""
    selection = question.selection
    if not selection.excluded:
        return None
    with (
        asking(session, question) as scope,
        session.asking(wagons=list(scope.selection.excluded), excluded=[]),
        session.keeping(*FIRST_STEPS),
    ):
        dangerous, failures = session.frame("gamma/verdict_dangerous"), session.frame("gamma/verdict_excluded")
        return Excluded(dangerous, failures, possible_failures(session, scope))


def judge(session: Session, question: GammaQuestion, test: Prepared, excluded: Excluded | None) -> Judgement:
    dangerous = pl.concat([session.frame("gamma/verdict_dangerous"), *([excluded.dangerous] if excluded else [])])
    named = dangerous.filter(pl.col("unplaced").is_null()).drop("unplaced")
    named = named.sort(~pl.col("is_negative"), "operating_months", maintain_order=True, nulls_last=True)
    judgement = Judgement(None, named, _uncovered(session, question, test.scope))
    if not question.thresholds:
        return judgement
    wagons: Counter[Standing] = Counter()
    for row in session.rows("gamma/verdict_standings"):
        wagons[standing_of(question, row)] += row["wagons"]
    evidence = Evidence(wagons, question.gamma_pct)
    short = Counter({standing: count for standing, count in wagons.items() if any(standing.is_short)})
    judgement = replace(
        judgement,
        verdict="does_not_conform",
        failures_bearable=evidence.failures_bearable,
        running_short=sum(count for standing, count in short.items() if standing.is_running),
        unfinished=sum(count for standing, count in short.items() if standing.has_left),
    )
    if judgement.is_negative or evidence.failures_bearable < 0:
        return judgement
    doubts = records_in_doubt(session, question, test, judgement.uncovered, excluded.doubts if excluded else None)
    verdict = weigh(_with_doubts(evidence, question, doubts))
    deciding = _deciding(question, verdict, doubts, dangerous.filter("is_open"))
    if verdict == "conforms" and deciding.is_empty() and session.run("gamma/verdict_unconfirmed"):
        found = fleet_statements(session, test.scope.fleet.name)
        files = [("unconfirmed", None, one.file, None, one.load_id) for one in found.unconfirmed]
        deciding, judgement = pl.DataFrame(files, _DOUBTS, orient="row"), replace(judgement, to_confirm=found)
    return replace(judgement, verdict="needs_review" if deciding.height else verdict, doubts=deciding)


def wagons_in_doubt(session: Session, question: GammaQuestion, test: Prepared) -> pl.Series:
    """Those that may stand otherwise than the counts say. A null stands for a record that could be of any wagon."""
    uncovered = _uncovered(session, question, test.scope)
    if not question.thresholds:
        return uncovered["wagon"]
    doubts = records_in_doubt(session, question, test, uncovered, None)
    doubted = doubts.select(pl.when(pl.col("place") == "ranked").then("wagon"))["wagon"]
    return pl.concat([uncovered["wagon"], session.frame("gamma/verdict_dangerous")["wagon"], doubted]).unique()


def _uncovered(session: Session, question: GammaQuestion, scope: Scope) -> pl.DataFrame:
    return session.frame("gamma/verdict_uncovered", vouched=question.vouches_for(scope))


def _asked(question: GammaQuestion, falls_short: list[bool | None]) -> FallsShort:
    return tuple(is_short for basis, is_short in zip(_BASES, falls_short, strict=True) if basis in question.thresholds)


def standing_of(question: GammaQuestion, row: dict[str, Any]) -> Standing:
    is_running = row["outcome"] == "running"
    has_left = is_running and (row["has_left"] or question.is_closed)
    return Standing(
        row["outcome"] == "failed", is_running and not has_left, _asked(question, row["falls_short"]), has_left
    )


def _with_doubts(evidence: Evidence, question: GammaQuestion, doubts: pl.DataFrame) -> Evidence:
    doubts = doubts.filter(pl.col("may_fail") | pl.col("may_end") | pl.col("cause").is_in(["mileage", "wagon_number"]))
    worst = pl.struct("may_fail", "may_end", "would_fall_short")
    # A nameless row stands for itself. The rows of one wagon can move it only once.
    subject = pl.coalesce("wagon", pl.format("{}#{}", "load_id", "line")).alias("subject")
    subjects = doubts.group_by("place", subject).agg(
        pl.col("outcome", "has_left", "falls_short").first(), worst=worst.unique().sort()
    )
    counted: defaultdict[str, Counter[Any]] = defaultdict(Counter)
    for row in subjects.group_by(pl.exclude("subject")).len().iter_rows(named=True):
        found = frozenset(
            Doubt(one["may_fail"], one["may_end"], _asked(question, one["would_fall_short"])) for one in row["worst"]
        )
        unknown = Doubt(
            any(one.may_fail for one in found), any(one.may_end for one in found), _asked(question, [None, None])
        )
        key: Any = unknown
        if row["place"] in ("ranked", "phantom"):
            key = (standing_of(question, row), found if row["place"] == "ranked" else next(iter(found)))
        elif row["place"] == "outside":  # One that is ranked by months joins only the ranking by km.
            key = (_asked(question, [None if row["outcome"] else False, False]), found)
        counted[row["place"]][key] += row["len"]
    nameless = Counter({one: count for one, count in counted["nameless"].items() if one.may_fail or one.may_end})
    return replace(
        evidence, ranked=counted["ranked"], outside=counted["outside"], nameless=nameless, phantoms=counted["phantom"]
    )


def _deciding(question: GammaQuestion, verdict: Verdict, doubts: pl.DataFrame, dangerous: pl.DataFrame) -> pl.DataFrame:
    """Whatever could make the test negative; and if the counts are in doubt, the records that could lower them."""
    doubts = doubts.rename({"cause": "doubt"})
    grave = pl.col("unplaced").fill_null("dangerous_unclassed")
    parts = [dangerous.with_columns(doubt=grave, load_id=None), doubts.filter("may_be_negative")]
    if verdict == "does_not_conform":  # They could only confirm it.
        parts = []
    elif verdict == "needs_review":
        counting = doubts.filter(~pl.col("may_be_negative"))
        asked = [_BASES.index(basis) for basis in question.thresholds]
        is_lost = (pl.col("outcome") == "failed") & pl.col("falls_short").list.any() & (pl.col("place") == "ranked")
        may_be_short = (
            pl.col("would_fall_short").list.gather(asked).list.eval(pl.element().fill_null(value=True)).list.any()
        )
        harmful = counting.filter(~(is_lost & ~pl.col("may_end")).fill_null(value=False), may_be_short)
        parts.append(harmful if harmful.height else counting)
    lines = pl.concat([pl.DataFrame(schema=_DOUBTS), *(part.select(_DOUBTS.names()).cast(_DOUBTS) for part in parts)])
    return lines.unique(["doubt", "wagon", "file", "line"], keep="first", maintain_order=True)
