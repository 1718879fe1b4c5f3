"""Life data for a fit: a part's, from the warehouse, or a life table's, from a file."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pipelines.analyses.parts.presets import CRITICAL_PARTS, PARTS_IN_A_WAGON, THESIS, preset
from pipelines.analyses.records.coverage import is_followed
from pipelines.analyses.records.review import mostly_unclassified
from pipelines.analyses.selection import Scope, Selection, count_left_out, left_out_notices, selecting
from pipelines.errors import RefusalError
from pipelines.limits import MONTH_DAYS
from pipelines.messages import Message
from pipelines.methods.lifedata import LifeData
from pipelines.methods.parts.fit import fit_weibull
from pipelines.methods.parts.weibull import Weibull
from pipelines.warehouse.session import Session

KEYS = ("maker", "model", "build_year", "foundry", "made_year")
LIFE_COLUMNS = ("time", "failed", "count", "entry", "time_from")
FEW_FAILURES = 5
_LEAST_PASSPORT_SHARE, _NEARLY_ALL = 0.9, 0.97
# Records give days. A unit that fails on its first day under observation was at risk for part of that day.
_HALF_A_DAY_MONTHS = 0.5 / MONTH_DAYS
_IS_COUNTED, _IS_FAILED, _IS_EXAMINED = pl.col("left_out").is_null(), pl.col("failed"), pl.col("is_examined")
_IS_FOUND = _IS_FAILED & pl.col("time_from").is_not_null()


@dataclass(frozen=True)
class Sample:
    """`unit` is `wagon`, `part` or `table`. A table's times are in whatever unit it was written in.

    `reading` says how many of a table's units were taken as failed, and how many as survivors.
    """

    data: LifeData
    units: int
    subject: Message
    unit: str
    scope: Scope | None
    notices: tuple[Message, ...]
    reading: Message | None = None

    def __repr__(self) -> str:
        return f"Sample({self.subject!r}, {self.scope!r})"

    @property
    def has_few_failures(self) -> bool:
        """A fit's estimates are then mostly chance, and only its bounds can be relied on."""
        return self.data.failures < FEW_FAILURES


def table_sample(path: Path, file: str, columns: Mapping[str, str] | None = None) -> Sample:
    """`columns` maps headings to fields, as the user says."""
    from pipelines.intake.life_tables import read_life_table

    rows = read_life_table(path, file, columns)
    data = life_data(rows.frame)
    exact = round(float(data.failed.sum()))
    reading = Message("fit.table_read", exact=exact, within=data.failures - exact, survivors=data.units - data.failures)
    return Sample(data, data.units, Message("common.quoted", text=file), "table", None, tuple(rows.notes), reading)


def table_columns(path: Path, file: str) -> dict[str, str | None]:
    """Each heading's field; None where the user has yet to say."""
    from pipelines.intake.life_tables import life_table_columns

    return life_table_columns(path, file)


def life_data(rows: pl.DataFrame) -> LifeData:
    return LifeData.of(*(rows[name].to_numpy() for name in LIFE_COLUMNS))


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
    with_foundries: list[str]
    wagons: int
    left_out: dict[str, int]
    is_followed: bool
    unclassified: Message | None
    unknown_faults: int

    @property
    def notices(self) -> list[Message]:
        unknown = [Message("fit.unclassified", count=self.unknown_faults)] if self.unknown_faults else []
        return [*unknown, *self.scope.notices]


def fleet_lives(session: Session, selection: Selection) -> Lives:
    with selecting(session, selection) as scope, session.keeping("crack_spans", "own_lives"):
        facts, are_followed = session.row("parts/lives_facts"), is_followed(session, scope)

        def read(query: str, *views: str) -> pl.DataFrame:
            """The second view, of what diagnostics looked back on, matters only if they have found a crack."""
            frames: list[pl.DataFrame] = []
            for view in views:
                if not frames or frames[0].select(_IS_FOUND.any()).item():
                    rows = session.frame(query, lives=view).filter("is_followed" if are_followed else "is_covered")
                    frames.append(rows.rename({"is_failed": "failed"}).with_columns(is_examined=bool(frames)))
            return pl.concat(frames)

        has_passports = facts["passport_wagons"] >= max(1, _LEAST_PASSPORT_SHARE * facts["wagons"])
        return Lives(
            scope,
            read("parts/lives_of_wagons", "wagon_lives", "examined_lives"),
            read("parts/lives_of_parts", "part_lives", "examined_part_lives") if has_passports else None,
            facts["with_passports"],
            facts["with_foundries"],
            facts["wagons"],
            count_left_out(session),
            are_followed,
            mostly_unclassified(session),
            session.row("records/review_unclassified_count")["selected"],
        )


@dataclass(frozen=True)
class PartLives:
    """`rows` has `KEYS`, `LIFE_COLUMNS`, and in `units` each unit once. `service_share` of cracks show in service.

    The rest stay hidden until the next diagnostics, so a sound unit counts up to now with that weight, and up to its
    last diagnostics with the remainder.
    """

    rows: pl.DataFrame
    service_share: float
    sample: Sample


def part_lives(lives: Lives, part: str) -> PartLives:
    (unit, rows), subject = _unit_and_rows(lives, part), Message(f"value.part.{part}")
    left_out = dict(rows.filter(~_IS_COUNTED, ~_IS_EXAMINED).group_by("left_out").agg(pl.sum("count")).rows())
    notices, rows = left_out_notices(lives.left_out | left_out if unit == "wagon" else left_out), _grouped(rows)
    if rows.is_empty():
        raise RefusalError("fit.nothing_watched", reasons=notices or [Message("coverage.what_to_load")])
    if unit == "wagon" and part in lives.with_passports:
        notices.insert(0, Message("fit.passports_incomplete", part=subject))
        if part in lives.with_foundries:
            notices.insert(1, Message("fit.foundries_half_seen", part=subject))
    share = _service_share(rows, preset(THESIS)[0][part])
    if share < _NEARLY_ALL:
        notices.append(Message("fit.service_share", part=subject, share=round(share, 2)))
    rows = _weighted(rows, share)
    sample = Sample(life_data(rows), int(rows["units"].sum()), subject, unit, lives.scope, tuple(notices))
    return PartLives(rows, share, sample)


def _unit_and_rows(lives: Lives, part: str) -> tuple[str, pl.DataFrame]:
    """Single parts, if passports cover nine wagons in ten and record as many cracks as the journal does.

    Passports that list only the parts now in service would show a part that never fails. Those that list every cracked
    part, but only some of the sound ones, would show one that fails too often.
    """
    if part not in CRITICAL_PARTS:
        raise RefusalError("fit.no_such_part", name=part, parts=CRITICAL_PARTS)
    wagons = lives.of_wagons.filter(pl.col("part").fill_null(part) == part)
    if lives.of_parts is None:
        return "wagon", wagons
    parts, count = lives.of_parts.filter(part=part), pl.col("count")
    sums = [(count * _IS_FAILED).sum(), (count * (pl.col("time") - pl.col("entry"))).sum().alias("months")]
    (cracks, wagon_months), (removals, part_months) = (
        rows.filter(_IS_COUNTED, ~_IS_EXAMINED).select(sums).row(0) for rows in (wagons, parts)
    )
    covered = (parts.select(pl.max("wagons")).item() or 0) / max(lives.wagons, 1)
    are_sets_whole = part_months >= _LEAST_PASSPORT_SHARE * covered * PARTS_IN_A_WAGON[part] * wagon_months
    is_enough = covered >= _LEAST_PASSPORT_SHARE and removals >= max(cracks, 1)
    return ("part", parts) if is_enough and (are_sets_whole or removals > 2 * cracks) else ("wagon", wagons)


def _grouped(rows: pl.DataFrame) -> pl.DataFrame:
    like = [*KEYS, "time", "entry", "time_from", "failed", "is_examined"]
    lives = rows.filter(_IS_COUNTED).group_by(like).agg(pl.col("count", "pace_sum", "paced").sum())
    is_instant = _IS_FAILED & (pl.col("time") == pl.col("entry"))
    lives = lives.with_columns(time=pl.col("time") + is_instant * _HALF_A_DAY_MONTHS)
    return lives.filter(pl.col("count") > 0, pl.col("time") > pl.col("entry"))


def _weighted(rows: pl.DataFrame, share: float) -> pl.DataFrame:
    weight = pl.when(_IS_FAILED).then(1).when(_IS_EXAMINED).then(1 - share).otherwise(share)
    return rows.with_columns(units=pl.col("count") * ~_IS_EXAMINED, count=pl.col("count") * weight)


def _service_share(rows: pl.DataFrame, law: Weibull) -> float:
    """Each way of finding cracks has its own rate: its cracks over the hazard that it watched.

    The plain share of cracks found in service would be too high, since the hidden ones of late are not yet found.
    """
    found, cracks = (float(rows.filter(kind)["count"].sum()) for kind in (_IS_FOUND, _IS_FAILED))
    if not found or found == cracks:
        return float(not found)
    share, sound = float(1 - found / cracks), rows.filter(~_IS_FAILED)
    entry, time, count, is_examined = (sound[name].to_numpy() for name in ("entry", "time", "count", "is_examined"))
    for _ in range(2):
        with suppress(RefusalError):
            law = fit_weibull(life_data(_weighted(rows, share))).law if cracks >= FEW_FAILURES else law
        hazard = count * law.hazard_over(entry, time - entry)
        served, examined = float(hazard[~is_examined].sum()), float(hazard[is_examined].sum())
        if served > 0 and examined > 0:
            share = float((cracks - found) / served / ((cracks - found) / served + found / examined))
    return share
