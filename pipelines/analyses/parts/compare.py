"""Groups of wagons or of parts, compared by how soon a part cracks: by one grouping, or by all, unasked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from pipelines.analyses.parts.lives import LIFE_COLUMNS, Lives, PartLives, fleet_lives, part_lives
from pipelines.analyses.selection import Scope, Selection
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.methods.parts.compare import Cells, compare_groups, find_batches, poisson_bounds
from pipelines.warehouse.session import Session

Grouping = Literal["batch", "maker", "model", "build_year", "foundry", "foundry_year"]
Keys = Mapping[str, str | int | None]
LEVEL, CONFIDENCE = 0.05, 0.9
# The chance of naming any group in a sound fleet, over all parts and groupings.
SEARCH_LEVEL = 0.08
_COLUMNS = {
    "batch": ["maker", "build_year"],
    "maker": ["maker"],
    "model": ["model"],
    "build_year": ["build_year"],
    "foundry": ["foundry"],
    "foundry_year": ["foundry", "made_year"],
}
_SEARCHED = ("maker", "build_year", "batch", "foundry", "foundry_year")
_MOST_GROUPS, _LEAST_CRACKS = 2000, 3


def group_name(keys: Keys) -> Message:
    def named(key: str, value: str | int | None) -> Message | str:
        if value is None:
            return Message("compare.unnamed")
        is_plain = key in ("maker", "model", "made_year") or (key == "build_year" and "maker" in keys)
        return str(value) if is_plain else Message(f"compare.name.{key}", name=str(value))

    return Message("common.text", text=[named(key, value) for key, value in keys.items()])


@dataclass(frozen=True)
class Comparison:
    """`groups` has the columns named in `keys`, the worst group first. `standing` is `worse`, `better` or `alike`.

    A group that is worse by age but not by mileage is `alike`, and `has_run_further`.
    """

    scope: Scope
    part: str
    keys: list[str]
    groups: pl.DataFrame
    notices: list[Message]

    @property
    def worse(self) -> pl.DataFrame:
        return self.groups.filter(standing="worse")


def compare_by(session: Session, selection: Selection, part: str, by: Grouping) -> Comparison:
    lives, keys = fleet_lives(session, selection), _COLUMNS[by]
    if not lives.is_followed:
        raise RefusalError("coverage.withheld.snapshots")
    if lives.unclassified:
        raise RefusalError(lives.unclassified.key, **lives.unclassified.values)
    watched, is_of_parts = part_lives(lives, part), "foundry" in keys
    rows = watched.rows.drop_nulls(keys) if is_of_parts else watched.rows
    if not 2 <= (count := rows.select(keys).n_unique()) <= _MOST_GROUPS:
        key = "compare.too_few_foundries" if is_of_parts else "compare.too_few_groups"
        raise RefusalError(key, count=count, limit=_MOST_GROUPS)
    groups, cells = _cells(rows, keys)
    if not cells.failures.any():
        cause = Message("fit.no_failures", units=groups["units"].sum())
        raise RefusalError("compare.cannot_compare", part=watched.sample.subject, cause=cause)
    found = compare_groups(cells, LEVEL)
    lower, upper = poisson_bounds(found.failures, CONFIDENCE)
    expected, stands_out = pl.Series(found.expected).replace(0, None), found.stands_out & ~found.has_run_further
    table = groups.select(*keys, "units").with_columns(
        failures=pl.Series(found.failures).cast(pl.Int64),
        expected=found.expected,
        ratio=pl.Series(found.failures) / expected,
        ratio_lower=pl.Series(lower) / expected,
        ratio_upper=pl.Series(upper) / expected,
        likelihood_ratio=found.statistic,
        p_value=found.p_value,
        standing=np.where(stands_out, np.where(found.failures > found.expected, "worse", "better"), "alike"),
        has_run_further=found.has_run_further,
    )
    table = table.sort(pl.col("standing") == "worse", "ratio_lower", descending=True, maintain_order=True)
    notices = [Message("compare.by_most_parts")] if is_of_parts and watched.sample.unit == "wagon" else []
    notices += [] if cells.by_mileage() else [Message("compare.no_mileage")]
    return Comparison(lives.scope, part, keys, table, notices)


def _cells(rows: pl.DataFrame, keys: Sequence[str]) -> tuple[pl.DataFrame, Cells]:
    """One row and one cell for each value of the keys."""
    pace = pl.when(pl.sum("paced") > 0).then(pl.sum("pace_sum") / pl.sum("paced"))
    groups = rows.group_by(keys).agg(pl.sum("units"), pace=pace).sort(keys).with_row_index("cell")
    rows = rows.join(groups.select(*keys, "cell"), on=keys, nulls_equal=True)
    lives = {name: rows[name].cast(pl.Float64).to_numpy() for name in LIFE_COLUMNS}
    return groups, Cells.of(rows["cell"].cast(pl.Int64).to_numpy(), lives, groups["pace"].to_numpy())


@dataclass(frozen=True)
class Batch:
    """The units of the class `parent` that have these `keys`. They crack sooner than their peers, by age."""

    part: str
    parent: int
    grouping: str
    keys: Keys
    failures: int
    expected: float
    has_run_further: bool

    @property
    def name(self) -> str:
        return ", ".join(map(str, self.keys.values()))

    @property
    def label(self) -> Message:
        return Message("compare.of_part", group=group_name(self.keys), part=Message(f"value.part.{self.part}"))

    @property
    def finding(self) -> Message:
        key = "compare.group_ran_further" if self.has_run_further else "compare.group_is_worse"
        return Message(key, group=self.label, failures=self.failures, expected=self.expected)


def find_bad_batches(lives: Lives, watched: Mapping[str, PartLives]) -> dict[str, list[Batch]]:
    """For each part that has cracks and groups enough for a search."""
    if not lives.is_followed or lives.unclassified:
        return {}
    keys = list(dict.fromkeys(key for name in _SEARCHED for key in _COLUMNS[name]))
    cracked = {part: one.rows for part, one in watched.items() if one.sample.data.failures >= _LEAST_CRACKS}
    found = {}
    for part, rows in cracked.items():
        groups, cells = _cells(rows, keys)
        numbers = groups.select(**{name: _numbered(_COLUMNS[name]) for name in _SEARCHED})
        if numbers.max_horizontal().max() in (-1, 0):
            continue
        batches: list[Batch] = []
        for split in find_batches(cells, {one.name: one.to_numpy() for one in numbers}, SEARCH_LEVEL / len(cracked)):
            own = groups.filter(numbers[split.grouping] == split.group).select(_COLUMNS[split.grouping])
            named = {**(batches[split.parent - 1].keys if split.parent else {}), **own.row(0, named=True)}
            named = {key: named[key] for key in keys if key in named}
            batches.append(
                Batch(part, split.parent, split.grouping, named, split.failures, split.expected, split.has_run_further)
            )
        found[part] = batches
    return found


def _numbered(keys: list[str]) -> pl.Expr:
    is_known = pl.all_horizontal(pl.col(keys).is_not_null())
    return (pl.when(is_known).then(pl.struct(keys)).rank("dense").cast(pl.Int64) - 1).fill_null(-1)


def classed(rows: pl.DataFrame, batches: Sequence[Batch]) -> pl.DataFrame:
    """With a `class_number`: that of the row's batch, from 1, or 0."""
    rows, number = rows.with_columns(class_number=pl.lit(0, pl.Int64)), pl.col("class_number")
    for own, batch in enumerate(batches, 1):
        is_in = pl.all_horizontal(number == batch.parent, *(pl.col(key) == value for key, value in batch.keys.items()))
        rows = rows.with_columns(class_number=pl.when(is_in).then(own).otherwise(number))
    return rows
