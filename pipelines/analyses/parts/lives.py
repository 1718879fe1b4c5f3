"""Life data for a fit: a part's, from the warehouse, or a life table's, from a file."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pipelines.analyses.parts.presets import CRITICAL_PARTS
from pipelines.analyses.records.coverage import is_followed
from pipelines.analyses.records.review import mostly_unclassified
from pipelines.analyses.selection import Scope, Selection, count_left_out, left_out_notices, selecting
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.methods.lifedata import LifeData
from pipelines.warehouse.session import Session

# Records give days. A unit that fails on its first day under observation was at risk for part of that day.
_LEAST_PASSPORT_SHARE = 0.9
_HALF_A_DAY_MONTHS = 0.5 / 30.4375
_IS_COUNTED = pl.col("left_out").is_null()


@dataclass(frozen=True)
class Sample:
    """`unit` is `wagon`, `part` or `table`. A table's times are in whatever unit it was written in."""

    data: LifeData
    subject: Message
    unit: str
    scope: Scope | None
    notices: tuple[Message, ...]

    def __repr__(self) -> str:
        return f"Sample({self.subject!r}, {self.scope!r})"


def table_sample(path: Path, file: str) -> Sample:
    from pipelines.intake.whole_files import read_life_table

    rows = read_life_table(path, file)
    data = LifeData.of(*(rows.frame[name] for name in ("time", "failed", "count", "entry", "time_from")))
    return Sample(data, Message("common.quoted", text=file), "table", None, tuple(rows.notes))


@dataclass(frozen=True)
class Lives:
    """How long a selection's wagons, and its parts with passports, were watched for cracks.

    They are followed lives if `is_followed`, and else all that the records cover. `unclassified` says why cracks
    cannot be counted at all; `unknown_faults` could be cracks that no fit counts.
    """

    scope: Scope
    of_wagons: pl.DataFrame
    of_parts: pl.DataFrame | None
    with_passports: list[str]
    wagons: int
    left_out: dict[str, int]
    is_followed: bool
    unclassified: Message | None
    unknown_faults: int

    def of(self, part: str) -> tuple[str, pl.DataFrame]:
        """The unit, and its rows: single parts, if passports cover nine wagons in ten and record as many cracks as the
        journal does. Passports that list only the parts now in service would otherwise show a part that never fails.
        """
        if part not in CRITICAL_PARTS:
            raise RefusalError("fit.no_such_part", name=part, parts=CRITICAL_PARTS)
        wagons = self.of_wagons.filter(pl.col("part").fill_null(part) == part)
        if self.of_parts is None:
            return "wagon", wagons
        parts = self.of_parts.filter(part=part)
        cracks, removals = (rows.filter("is_failed", _IS_COUNTED)["count"].sum() for rows in (wagons, parts))
        covered = parts.select(pl.max("wagons")).item() or 0
        is_enough = covered >= _LEAST_PASSPORT_SHARE * self.wagons and removals >= max(cracks, 1)
        return ("part", parts) if is_enough else ("wagon", wagons)

    @property
    def notices(self) -> list[Message]:
        unknown = [Message("fit.unclassified", count=self.unknown_faults)] if self.unknown_faults else []
        return [*unknown, *self.scope.notices]


def fleet_lives(session: Session, selection: Selection) -> Lives:
    with selecting(session, selection) as scope:
        facts, of_wagons = session.row("parts/lives_facts"), session.frame("parts/lives_of_wagons")
        are_followed = is_followed(session, scope)
        kind = pl.col("is_followed" if are_followed else "is_covered")
        has_passports = facts["passport_wagons"] >= max(1, _LEAST_PASSPORT_SHARE * facts["wagons"])
        return Lives(
            scope,
            of_wagons.filter(kind),
            session.frame("parts/lives_of_parts").filter(kind) if has_passports else None,
            facts["with_passports"],
            facts["wagons"],
            count_left_out(session),
            are_followed,
            mostly_unclassified(session),
            session.row("records/review_unclassified_count")["selected"],
        )


def grouped_lives(rows: pl.DataFrame, *by: str) -> pl.DataFrame:
    """`time`, `failed`, `count` and `entry`, within each value of the columns `by`."""
    lives = rows.filter(_IS_COUNTED).group_by(*by, "time", "entry", failed="is_failed").agg(pl.sum("count"))
    is_instant = pl.col("failed") & (pl.col("time") == pl.col("entry"))
    lives = lives.with_columns(time=pl.col("time") + is_instant * _HALF_A_DAY_MONTHS)
    return lives.filter(pl.col("count") > 0, pl.col("time") > pl.col("entry"))


def life_data(lives: pl.DataFrame) -> LifeData:
    return LifeData.of(lives["time"], lives["failed"], lives["count"], lives["entry"])


def part_sample(lives: Lives, part: str) -> Sample:
    (unit, rows), subject = lives.of(part), Message(f"value.part.{part}")
    left_out = dict(rows.filter(~_IS_COUNTED).group_by("left_out").agg(pl.sum("count")).rows())
    notices, counted = left_out_notices(lives.left_out | left_out if unit == "wagon" else left_out), grouped_lives(rows)
    if counted.is_empty():
        raise RefusalError("fit.nothing_watched", reasons=notices or [Message("coverage.what_to_load")])
    if unit == "wagon" and part in lives.with_passports:
        notices.insert(0, Message("fit.passports_incomplete", part=subject))
    return Sample(life_data(counted), subject, unit, lives.scope, tuple(notices))
