"""Release from repair (Mazhidov 2016, 4.3)."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.analyses.parts.compare import Batch
from pipelines.analyses.parts.laws import ClassLaw, PartLaws, PartModel
from pipelines.analyses.parts.presets import PARTS_IN_A_WAGON
from pipelines.analyses.parts.schedule import MOST_AGE_MONTHS
from pipelines.errors import require_positive, require_range, require_share
from pipelines.limits import MONTH_DAYS
from pipelines.messages import Message
from pipelines.warehouse.names import spelled_as

# A law is trusted for one repair cycle beyond the oldest age seen, since a fleet's oldest wagons need that much.
_BEYOND_DATA_MONTHS = 36
_WAGON_KEYS = {"maker": pl.String, "build_year": pl.Int64, "is_unwatched": pl.Boolean}
_MONTHS = pl.col("months_to_repair")


@dataclass(frozen=True)
class Release:
    """`parts` has each part's `residual_months` and `may_return`. A set is as many as a wagon takes, of like life.

    `residual_months` is the best estimate. `assured_months` takes all that is not known at its worst, and decides.
    `held_by` names the gap in the records that holds a part back: `untested`, `unwatched`, `too_old`, `batch` or
    `possible_cracks`.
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


def release(laws: PartLaws, parts: pl.DataFrame, risk: float, *, is_lower: bool = False) -> Release:
    """A sound part may go back only if its residual life exceeds the time to the wagon's next planned repair."""
    require_share("risk", risk)
    kinds = []
    notices: list[Message] = []
    for (part,), rows in _with_wagons(parts, laws).with_row_index().group_by("part", maintain_order=True):
        model = laws.models[part]
        lives = _lives(model, rows, risk, is_lower)
        if_cracks = _lives(laws.if_cracks.models[part], rows, risk, is_lower) if laws.if_cracks else lives
        kinds.append(_judged(model, rows.hstack(lives), if_cracks["of_any_batch"]))
        notices += _notices(model, kinds[-1], is_lower)
    parts = pl.concat(kinds).sort("index").drop("index", "made_year", *_WAGON_KEYS)
    return Release(laws, risk, is_lower, *_in_sets(parts), list(dict.fromkeys([*notices, *laws.notices])))


def _with_wagons(parts: pl.DataFrame, laws: PartLaws) -> pl.DataFrame:
    """With the maker and build year of the wagon that a row names, or else those that the filters give."""
    shared = {key: pl.lit(laws.shared.get(key), dtype) for key, dtype in _WAGON_KEYS.items()}
    if laws.wagons is None or "wagon" not in parts:
        return parts.with_columns(**shared)
    parts = parts.join(laws.wagons, on="wagon", how="left", maintain_order="left")
    is_named = pl.col("wagon").is_not_null()
    parts = parts.with_columns(pl.when(is_named).then(key).otherwise(value).alias(key) for key, value in shared.items())
    return parts.with_columns(pl.col("is_unwatched").fill_null(shared["is_unwatched"]))


def _is_in(batch: Batch, unlike: Mapping[str, list[str]]) -> pl.Expr:
    """Null where nothing says. Another name says that it is not only if it is among those `unlike` the batch."""

    def is_same(key: str, value: str | int | None) -> pl.Expr:
        is_telling = pl.col(key).is_in([value, *unlike[key]]) if key in unlike else pl.lit(value=True)
        return pl.when(is_telling).then(pl.col(key) == value)

    return pl.all_horizontal(is_same(key, value) for key, value in batch.keys.items())


def _lives(model: PartModel, rows: pl.DataFrame, risk: float, is_lower: bool) -> pl.DataFrame:
    """Each part's `residual_months`; the same as far as the records have `tested` it; and the least `of_any_batch`.

    A foundry that the laws have not seen could be any of theirs under another name, and counts as not given.
    """
    ages, index = np.unique(rows["age_months"].to_numpy(), return_inverse=True)
    rows = rows.with_columns(spelled_as(rows["foundry"], model.foundries))

    def life(one: ClassLaw, share: float) -> pl.Expr:
        months = one.law.residual_life(ages, risk * share, is_lower=is_lower) if share else np.zeros(ages.size)
        return pl.lit(pl.Series(months[index]))

    batches = [(one.batch, one) for one in model.classes if one.batch]
    is_clear = ~pl.any_horizontal(False, *(_is_in(batch, one.unlike) for batch, one in batches))
    own = [(is_clear, model.classes[0]), (~is_clear.fill_null(value=False), model.whole)]
    own += [(_is_in(batch, one.unlike), one) for batch, one in batches]
    tested = pl.min_horizontal(pl.when(applies).then(life(one, one.tested_share)) for applies, one in own)
    possible = [
        (batch.name, pl.when(_is_in(batch, one.unlike).is_null()).then(life(one, one.tested_share)))
        for batch, one in batches
    ]
    names = [pl.when(months <= _MONTHS).then(pl.lit(name)) for name, months in possible]
    return rows.select(
        residual_months=pl.min_horizontal(pl.when(applies).then(life(one, 1)) for applies, one in own),
        tested=tested,
        of_any_batch=pl.min_horizontal(tested, *(months for _, months in possible)),
        unless_batch=pl.concat_str(pl.lit(None, pl.String), *names, separator="; ", ignore_nulls=True),
    )


def _judged(model: PartModel, rows: pl.DataFrame, if_cracks: pl.Series) -> pl.DataFrame:
    """A part that fails by the best estimate is held by no gap: it simply may not go back."""
    is_too_old = (pl.col("age_months") > model.oldest_months + _BEYOND_DATA_MONTHS) & (model.source != "preset")
    lives = {
        "untested": pl.col("tested"),
        "unwatched": pl.when("is_unwatched").then(0.0),
        "too_old": pl.when(is_too_old).then(0.0),
        "batch": pl.col("of_any_batch"),
        "possible_cracks": pl.lit(if_cracks),
    }
    gap = pl.coalesce(pl.when(months <= _MONTHS).then(pl.lit(name)) for name, months in lives.items())
    estimate, assured = pl.when(not model.is_untested).then("residual_months"), pl.min_horizontal(lives.values())
    held_by = pl.when((estimate > _MONTHS).fill_null(value=True)).then(gap)
    return rows.select(
        pl.exclude("residual_months", "tested", "of_any_batch", "unless_batch"),
        residual_months=pl.when(held_by.ne_missing("unwatched")).then(estimate),
        assured_months=assured,
        may_return=assured > _MONTHS,
        held_by=held_by,
        unless_batch=pl.when(held_by == "batch").then("unless_batch"),
    )


def _notices(model: PartModel, rows: pl.DataFrame, is_lower: bool) -> Iterator[Message]:
    part, named = Message(f"value.part.{rows['part'][0]}"), rows["foundry"].drop_nulls().unique(maintain_order=True)
    if unknown := named.filter(spelled_as(named, model.foundries).is_null()).to_list():
        yield Message(
            "release.unknown_foundry", part=part, names=[Message("common.quoted", text=one) for one in unknown]
        )
    if (rows["age_months"] + rows["residual_months"] > model.oldest_months).any():
        yield Message("release.beyond_data", part=part, oldest=model.oldest_months)
    if is_lower and model.law.cautious is None:
        yield Message("due.no_lower_bound")


def _in_sets(parts: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The parts with their `set_number`, and the sets."""
    life, size = pl.col("residual_months"), pl.col("part").replace_strict(PARTS_IN_A_WAGON)
    place = life.rank("ordinal", descending=True).over("part", "may_return") - 1
    is_in_a_set = pl.col("may_return") & (place < pl.len().over("part", "may_return") // size * size)
    parts = parts.with_columns(set_number=pl.when(is_in_a_set).then(place // size + 1))
    member = pl.coalesce("serial", pl.format("#{}", "line")) if "line" in parts else pl.lit("")
    sets = (
        parts.drop_nulls("set_number")
        .group_by("part", "set_number")
        .agg(members=member.str.join(", "), least_months=life.min(), most_months=life.max())
    )
    return parts, sets.sort("part", "set_number")
