"""Life data for a fit: a part's, from the warehouse, or a life table's, from a file."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pipelines.analyses.fleets import Scope, count_left_out, left_out_notices
from pipelines.analyses.presets import CRITICAL_PARTS
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.methods.lifedata import LifeData
from pipelines.warehouse.session import Session

# Records give days. A unit that fails on its first day under observation was at risk for part of that day.
_HALF_A_DAY_MONTHS = 0.5 / 30.4375


@dataclass(frozen=True)
class Sample:
    """`unit` is `wagon`, `part` or `table`. A table's times are in whatever unit it was written in."""

    data: LifeData
    subject: Message
    unit: str
    scope: Scope | None
    notices: tuple[Message, ...]


def table_sample(path: Path, file: str) -> Sample:
    from pipelines.intake.life_table import read_life_table

    rows = read_life_table(path, file)
    data = LifeData.of(*(rows.frame[name] for name in ("time", "failed", "count", "entry")))
    return Sample(data, Message("common.quoted", text=file), "table", None, tuple(rows.notes))


def lives_relation(part: str) -> str:
    """The SQL relation that holds one row a unit watched for this part's first crack."""
    if part not in CRITICAL_PARTS:
        raise RefusalError("life.no_such_part", name=part, parts=CRITICAL_PARTS)
    return f"wagon_lives('{part}')"


def grouped_lives(session: Session, relation: str, by: str = "null") -> pl.DataFrame:
    """`time`, `failed`, `count` and `entry` in unrounded months, within each value of the expression `by`."""
    lives = session.frame(
        f"""
        select label, months_between(made_date, exit_date) as time, is_failed as failed, count,
            months_between(made_date, enter_date) as entry
        from (
            select {by} as label, made_date, enter_date, exit_date, is_failed, count(*) as count
            from {relation} where left_out is null group by all
        )
        """
    )
    is_instant, half_day = pl.col("failed") & (pl.col("time") == pl.col("entry")), _HALF_A_DAY_MONTHS
    return lives.with_columns(time=pl.col("time") + is_instant * half_day).filter(pl.col("time") > pl.col("entry"))


def life_data(lives: pl.DataFrame) -> LifeData:
    return LifeData.of(lives["time"], lives["failed"], lives["count"], lives["entry"])


def part_sample(session: Session, scope: Scope, part: str) -> Sample:
    """Call inside `selecting`."""
    relation = lives_relation(part)
    notices = left_out_notices(count_left_out(session, relation))
    lives = grouped_lives(session, relation)
    if lives.is_empty():
        raise RefusalError("life.nothing_watched", reasons=notices)
    return Sample(life_data(lives), Message(f"value.part.{part}"), "wagon", scope, tuple(notices))


def unclassified_notices(session: Session) -> list[Message]:
    """Faults that nobody has recognised could be cracks, and no fit can count them."""
    count = session.value(
        """
        select count(*) from stg_journal join observed using (fleet_id, wagon)
        where wording_id in (select wording_id from classed_faults where status = 'unclassified')
            and event_date <= observed_to
        """
    )
    return [Message("life.unclassified", count=count)] if count else []
