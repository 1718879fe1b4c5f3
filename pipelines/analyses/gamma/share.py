"""The share of wagons that reach the requirement without an accounted failure. It is known long before row K is."""

from dataclasses import dataclass

import polars as pl

from pipelines.analyses.gamma.question import Basis, GammaQuestion
from pipelines.methods.kaplan_meier import share_reaching


@dataclass(frozen=True)
class Share:
    """With two-sided bounds. Where no wagon has yet reached the requirement, it is the share `so_far`, at that time."""

    value: float
    lower: float
    upper: float
    basis: Basis
    so_far: int | None


def reaching(times: pl.DataFrame, question: GammaQuestion) -> Share | None:
    """`times` has `outcome`, `months`, `km` and `wagons`. Of two requirements, the one that fewer reach."""
    shares = []
    for basis, threshold in question.thresholds.items():
        failed = pl.col("wagons").filter(pl.col("outcome") == "failed").sum()
        rows = times.drop_nulls(basis).group_by(basis).agg(pl.sum("wagons"), failed=failed).sort(basis)
        if rows.height:
            found = share_reaching(rows[basis], rows["failed"], rows["wagons"], threshold, question.confidence)
            shares.append(Share(*found, basis, rows[basis][-1] if rows[basis][-1] < threshold else None))
    return min(shares, key=lambda share: share.value, default=None)
