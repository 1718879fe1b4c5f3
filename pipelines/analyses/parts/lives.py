"""Life data for a fit: a part's, from the warehouse, or a life table's, from a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pipelines.analyses.parts.presets import CRITICAL_PARTS
from pipelines.analyses.selection import Scope, Selection, count_left_out, is_followed, left_out_notices, selecting
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.methods.lifedata import LifeData
from pipelines.warehouse.session import Session

# Records give days. A unit that fails on its first day under observation was at risk for part of that day.
_HALF_A_DAY_MONTHS = 0.5 / 30.4375


@dataclass(frozen=True)
class Sample:
    """`unit` is `wagon`, `part` or `table`. A table's times are in whatever unit it was written in.

    It is not `is_followed` where it rests on snapshots: its failures can then be counted, but not fitted.
    """

    data: LifeData
    subject: Message
    unit: str
    scope: Scope | None
    notices: tuple[Message, ...]
    is_followed: bool = True

    def __repr__(self) -> str:
        return f"Sample({self.subject!r}, {self.scope!r})"


def table_sample(path: Path, file: str) -> Sample:
    from pipelines.intake.whole_files import read_life_table

    rows = read_life_table(path, file)
    data = LifeData.of(*(rows.frame[name] for name in ("time", "failed", "count", "entry")))
    return Sample(data, Message("common.quoted", text=file), "table", None, tuple(rows.notes))


@contextmanager
def watching_parts(session: Session, selection: Selection) -> Iterator[Scope]:
    """Narrow the views to a selection, with what every part's life data shares computed once."""
    with selecting(session, selection) as scope, session.keeping("cohorts"), session.keeping("cracked_spans"):
        yield scope


@dataclass(frozen=True)
class Lives:
    """The SQL relation with the units watched for a part's first crack, and what that unit is."""

    relation: str
    unit: str
    notices: tuple[Message, ...] = ()


def lives_of(session: Session, part: str, *, are_followed: bool = True) -> Lives:
    """Single parts, if passports cover nine wagons in ten and record as many cracks as the journal does.

    Passports that list only the parts now in service would otherwise show a part that never fails.
    """
    if part not in CRITICAL_PARTS:
        raise RefusalError("fit.no_such_part", name=part, parts=CRITICAL_PARTS)
    wagons, parts = (f"{unit}_lives('{part}', {are_followed})" for unit in ("wagon", "part"))
    if not session.value("select 1 from stg_parts where part = $part limit 1", part=part):
        return Lives(wagons, "wagon")
    (all_wagons, cracks), (covered, removals) = (
        session.run(
            f"select coalesce({size}, 0), count(*) filter (where is_failed) from {lives} where left_out is null"
        )[0]
        for size, lives in (
            ("(select count(*) from observed where left_out is null)", wagons),
            ("count(distinct wagon)", parts),
        )
    )
    if covered >= 0.9 * all_wagons and removals >= max(cracks, 1):
        return Lives(parts, "part")
    return Lives(wagons, "wagon", (Message("fit.passports_incomplete", part=Message(f"value.part.{part}")),))


def grouped_lives(session: Session, relation: str, by: str = "null") -> pl.DataFrame:
    """`time`, `failed`, `count` and `entry` in unrounded months, within each value of the expression `by`."""
    lives = session.frame(
        f"""
        select label, months_between(made_date, exit_date) as time, is_failed as failed, count,
            months_between(made_date, enter_date) as entry
        from (
            select {by} as label, made_date, enter_date, exit_date, is_failed, sum(units)::bigint as count
            from {relation} where left_out is null group by all having count > 0
        )
        """
    )
    is_instant, half_day = pl.col("failed") & (pl.col("time") == pl.col("entry")), _HALF_A_DAY_MONTHS
    return lives.with_columns(time=pl.col("time") + is_instant * half_day).filter(pl.col("time") > pl.col("entry"))


def life_data(lives: pl.DataFrame) -> LifeData:
    return LifeData.of(lives["time"], lives["failed"], lives["count"], lives["entry"])


def part_sample(session: Session, scope: Scope, part: str) -> Sample:
    """Call inside `watching_parts`."""
    are_followed = not scope.fleet.snapshots or is_followed(session)
    source = lives_of(session, part, are_followed=are_followed)
    left_out = count_left_out(session, "observed") if source.unit == "wagon" else {}
    notices = left_out_notices(left_out | count_left_out(session, source.relation, "units"))
    lives = grouped_lives(session, source.relation)
    if lives.is_empty():
        raise RefusalError("fit.nothing_watched", reasons=notices or [Message("coverage.what_to_load")])
    subject = Message(f"value.part.{part}")
    return Sample(life_data(lives), subject, source.unit, scope, (*source.notices, *notices), are_followed)


def unclassified_notices(session: Session) -> list[Message]:
    """Faults that nobody has recognised could be cracks, and no fit can count them."""
    count = session.value(
        """
        select count(*) from unknown_faults join observed using (fleet_id, wagon) where event_date <= observed_to
        """
    )
    return [Message("fit.unclassified", count=count)] if count else []
