"""Groups of wagons compared by how soon a part cracks."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from pipelines.analyses.parts.lives import Lives, fleet_lives, grouped_lives, life_data
from pipelines.analyses.selection import Scope, Selection
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.methods.parts.compare import compare_groups, poisson_bounds
from pipelines.methods.parts.fit import fit_weibull
from pipelines.warehouse.session import Session

Grouping = Literal["batch", "maker", "model", "build_year"]
LEVEL, CONFIDENCE = 0.05, 0.9
_COLUMNS = {"batch": ["maker", "build_year"], "maker": ["maker"], "model": ["model"], "build_year": ["build_year"]}
_MOST_GROUPS = 2000


@dataclass(frozen=True)
class Comparison:
    """`groups` has the columns named in `keys`, the worst group first. `standing` is `worse`, `better` or `alike`."""

    scope: Scope
    part: str
    keys: list[str]
    groups: pl.DataFrame

    @property
    def worse(self) -> pl.DataFrame:
        return self.groups.filter(standing="worse")


def compare_by(session: Session, selection: Selection, part: str, by: Grouping) -> Comparison:
    return compare_lives(fleet_lives(session, selection), part, by)


def compare_lives(watched: Lives, part: str, by: Grouping) -> Comparison:
    if not watched.is_followed:
        raise RefusalError("coverage.withheld.snapshots")
    if watched.unclassified:
        raise RefusalError(watched.unclassified.key, **watched.unclassified.values)
    scope, keys = watched.scope, _COLUMNS[by]
    lives = grouped_lives(watched.of(part)[1], *keys)
    groups = lives.group_by(keys).agg(units=pl.col("count").sum()).sort(keys).with_row_index("group")
    if not 2 <= groups.height <= _MOST_GROUPS:
        raise RefusalError("compare.too_few_groups", count=groups.height, limit=_MOST_GROUPS)
    try:
        shape = fit_weibull(life_data(lives)).shape
    except RefusalError as refusal:
        raise RefusalError(
            "compare.cannot_compare", part=Message(f"value.part.{part}"), cause=refusal.message
        ) from None
    lives = lives.join(groups, on=keys, nulls_equal=True)
    time, failed, count, entry = (
        lives[name].cast(pl.Float64).to_numpy() for name in ("time", "failed", "count", "entry")
    )
    found = compare_groups(lives["group"].cast(pl.Int64).to_numpy(), time, failed, count, entry, shape, LEVEL)
    lower, upper = poisson_bounds(found.failures, CONFIDENCE)
    expected = pl.Series(found.expected).replace(0, None)
    table = groups.drop("group").with_columns(
        failures=pl.Series(found.failures).cast(pl.Int64),
        expected=found.expected,
        ratio=pl.Series(found.failures) / expected,
        ratio_lower=pl.Series(lower) / expected,
        ratio_upper=pl.Series(upper) / expected,
        likelihood_ratio=found.statistic,
        p_value=found.p_value,
        standing=np.where(found.stands_out, np.where(found.failures > found.expected, "worse", "better"), "alike"),
    )
    return Comparison(
        scope,
        part,
        keys,
        table.sort(pl.col("standing") == "worse", "ratio_lower", descending=True, maintain_order=True),
    )
