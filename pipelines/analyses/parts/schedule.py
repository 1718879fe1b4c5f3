"""The safety parameter and its schedule of deep diagnostics."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.analyses.parts.laws import PartLaws
from pipelines.errors import require_range, require_share
from pipelines.messages import Message
from pipelines.methods.parts import schedule as method

USUAL_RISKS = (0.001, 0.005, 0.01, 0.02, 0.05)
MOST_STEPS = 1000
MOST_AGE_MONTHS = 1200


@dataclass(frozen=True)
class Schedule:
    """`steps` has the fields of `method.Step`, and `is_beyond_data`. `parts` has each part's law and residual life.

    `batches` has the same for the groups that have a law of their own, and for the rest beside them.
    `if_cracks` is the first interval if all that could be a crack were one, where that is shorter.
    """

    laws: PartLaws
    age: float
    risk: float
    steps: pl.DataFrame
    parts: pl.DataFrame
    batches: pl.DataFrame
    notices: list[Message]
    if_cracks: float | None


def safety_schedule(laws: PartLaws, age: float, risk: float, steps: int) -> Schedule:
    require_share("risk", risk)
    require_range("age", age, 0, MOST_AGE_MONTHS)
    require_range("steps", steps, 1, MOST_STEPS)
    oldest = {part: model.oldest_months for part, model in laws.models.items()}
    table = pl.DataFrame(method.schedule(laws.laws, age, risk, steps)).with_columns(
        is_beyond_data=pl.col("age") + pl.col("interval")
        > pl.col("part").replace_strict(oldest, return_dtype=pl.Float64)
    )
    every = [one.law for *_, one in laws.every]
    parts = laws.table.with_columns(
        residual_months=pl.Series([float(law.point.residual_life(age, risk)) for law in every]),
        mean_life_months=pl.Series(
            [law.point.mean_residual_life(0) if law.point.shape > 0.2 else None for law in every], dtype=pl.Float64
        ),
    )
    notices = []
    if table["is_beyond_data"].any():
        first = table["is_beyond_data"].arg_true()[0]
        notices.append(Message("schedule.beyond_data", step=first + 1, oldest=oldest[table["part"][first]]))
    worst = method.schedule((laws.if_cracks or laws).laws, age, risk, 1)[0].interval
    if_cracks = worst if worst < table["interval"][0] else None
    whole, batches = parts.head(len(laws.models)), parts.slice(len(laws.models))
    return Schedule(laws, age, risk, table, whole, batches, [*notices, *laws.notices], if_cracks)


def residual_lives(
    laws: PartLaws, part: str, risks: Sequence[float] = USUAL_RISKS, last_age: float = 264
) -> pl.DataFrame:
    """`age_months`, `risk` and `residual_months`, at every half year of age and each risk."""
    require_range("age", last_age, 0, MOST_AGE_MONTHS)
    ages, frames = np.arange(0, last_age + 1, 6.0), []
    for risk in risks:
        require_share("risk", risk)
        lives = laws.laws[part].point.residual_life(ages, risk)
        frames.append(pl.DataFrame({"age_months": ages, "risk": risk, "residual_months": lives}))
    return pl.concat(frames)
