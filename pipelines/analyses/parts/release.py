"""Release from repair (Mazhidov 2016, 4.3)."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.analyses.parts.compare import Batch
from pipelines.analyses.parts.laws import PartLaws
from pipelines.analyses.parts.presets import PARTS_IN_A_WAGON
from pipelines.analyses.parts.schedule import MOST_AGE_MONTHS
from pipelines.errors import require_positive, require_range, require_share
from pipelines.limits import MONTH_DAYS
from pipelines.messages import Message


@dataclass(frozen=True)
class Release:
    """`parts` has each part's `residual_months` and `may_return`. A set is as many as a wagon takes, of like life.

    `unless_batch` names the groups that the part may be from, and by whose laws it could not go back.
    """

    laws: PartLaws
    risk: float
    is_lower: bool
    parts: pl.DataFrame
    sets: pl.DataFrame
    notices: list[Message]


def one_part(part: str, age_months: float, months_to_repair: float, foundry: str | None = None) -> pl.DataFrame:
    require_range("age", age_months, 0, MOST_AGE_MONTHS)
    require_positive("months_to_repair", months_to_repair)
    return pl.DataFrame(
        {"part": [part], "age_months": float(age_months), "months_to_repair": float(months_to_repair)}
    ).with_columns(foundry=pl.lit(foundry, pl.String), made_year=pl.lit(None, pl.Int32))


def listed_parts(path: Path, file: str, months_to_repair: float | None, on: dt.date) -> pl.DataFrame:
    """A list's parts at their ages on a day. `months_to_repair` serves the rows that give none."""
    from pipelines.intake.whole_files import read_release_list

    require_positive("months_to_repair", months_to_repair)
    age = pl.coalesce("age_months", (on - pl.col("made_date").cast(pl.Date)).dt.total_days() / MONTH_DAYS)
    months = pl.coalesce("months_to_repair", pl.lit(months_to_repair)).cast(pl.Float64)
    whole = read_release_list(path, file)
    whole.refusing("release.impossible_age", ~age.is_between(0, MOST_AGE_MONTHS)).refusing(
        "release.no_months", months.is_null()
    )
    return whole.rows.frame.select(
        "line",
        pl.col("wagon", "serial", "part").cast(pl.String),
        foundry=pl.col("maker").cast(pl.String),
        made_year=pl.col("made_date").cast(pl.Date).dt.year(),
        age_months=age,
        months_to_repair=months,
    )


def _is_in(batch: Batch, parts: pl.DataFrame) -> pl.Expr:
    """Null where the list does not say, as for the maker of the part's wagon."""
    unknown = pl.repeat(None, pl.len(), dtype=pl.Boolean)
    return pl.all_horizontal(pl.col(key) == value if key in parts else unknown for key, value in batch.keys.items())


def release(laws: PartLaws, parts: pl.DataFrame, risk: float, *, is_lower: bool = False) -> Release:
    """A sound part may go back only if its residual life exceeds the time to the wagon's next planned repair."""
    require_share("risk", risk)
    lives, notices = np.empty(parts.height), []
    unless: list[list[str]] = [[] for _ in range(parts.height)]
    for part, model in laws.models.items():
        rows = (parts["part"] == part).to_numpy()
        ages, index = np.unique(parts["age_months"].to_numpy()[rows], return_inverse=True)
        lives[rows] = model.law.residual_life(ages, risk, is_lower=is_lower)[index]
        if model.batches:  # A part that is known to be in none has the law of the rest.
            is_clear = parts.select(~pl.any_horizontal(_is_in(batch, parts) for batch in model.batches)).to_series()
            clear = rows & is_clear.fill_null(False).to_numpy()
            lives[clear] = model.classes[0].law.residual_life(ages, risk, is_lower=is_lower)[index][clear[rows]]
        for batch, law in (pair for pair in laws.batches if pair[0].part == part):
            own = np.full(parts.height, np.inf)
            own[rows] = law.residual_life(ages, risk, is_lower=is_lower)[index]
            is_in = parts.select(_is_in(batch, parts)).to_series()
            lives = np.where(is_in.fill_null(False), np.minimum(lives, own), lives)
            for row in np.flatnonzero(is_in.is_null().to_numpy() & (own <= parts["months_to_repair"].to_numpy())):
                unless[row].append(batch.name)
        if rows.any() and (ages[index] + lives[rows]).max() > model.oldest_months:
            notices.append(
                Message("release.beyond_data", part=Message(f"value.part.{part}"), oldest=model.oldest_months)
            )
        if rows.any() and is_lower and model.law.cautious is None:
            notices.append(Message("due.no_lower_bound"))
    life, size = pl.col("residual_months"), pl.col("part").replace_strict(PARTS_IN_A_WAGON)
    parts = parts.with_columns(residual_months=lives).with_columns(may_return=life > pl.col("months_to_repair"))
    names = pl.Series(["; ".join(names) or None for names in unless], dtype=pl.String)
    parts = parts.with_columns(unless_batch=pl.when("may_return").then(names)).drop("made_year")
    place = life.rank("ordinal", descending=True).over("part", "may_return") - 1
    is_in_a_set = pl.col("may_return") & (place < pl.len().over("part", "may_return") // size * size)
    parts = parts.with_columns(set_number=pl.when(is_in_a_set).then(place // size + 1))
    member = pl.coalesce("serial", pl.format("#{}", "line")) if "line" in parts else pl.lit("")
    sets = (
        parts.drop_nulls("set_number")
        .group_by("part", "set_number")
        .agg(members=member.str.join(", "), least_months=life.min(), most_months=life.max())
    )
    return Release(
        laws, risk, is_lower, parts, sets.sort("part", "set_number"), list(dict.fromkeys([*notices, *laws.notices]))
    )
