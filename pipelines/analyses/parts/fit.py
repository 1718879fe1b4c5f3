"""The Weibull fit of a part or of a life table, with its bounds and curves."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.analyses.parts.lives import Sample, fleet_lives, part_lives
from pipelines.analyses.parts.presets import CRITICAL_PARTS, THESIS, preset
from pipelines.analyses.selection import Selection, selecting
from pipelines.errors import RefusalError, require_range, require_share
from pipelines.messages import Message
from pipelines.methods.kaplan_meier import kaplan_meier, turnbull
from pipelines.methods.lifedata import Floats, LifeData
from pipelines.methods.parts.fit import Region, fit_weibull, weibayes
from pipelines.methods.parts.weibull import Weibull
from pipelines.warehouse.session import Session

_MOST_POINTS = 400
_CURVE_POINTS = 80
_FAR_OUTSIDE = 100


@dataclass(frozen=True)
class FitQuestion:
    """`age` and `risk` ask for the residual life; at age 0 that is the life that a share 1 − risk reaches.

    With an `assumed_shape` nothing but the scale is estimated (Weibayes).
    """

    confidence: float = 0.9
    age: float = 0
    risk: float = 0.1
    assumed_shape: float | None = None

    def check(self) -> None:
        require_range("confidence", self.confidence, 0.501, 0.9999)
        require_share("risk", self.risk)
        require_range("age", self.age)
        if self.assumed_shape is not None:
            require_range("shape", self.assumed_shape, 0.05, 100)


@dataclass(frozen=True)
class Estimate:
    """`lower` and `upper` are two-sided; `at_least` is the one-sided lower bound at the same confidence."""

    value: float | None
    lower: float | None = None
    upper: float | None = None
    at_least: float | None = None


@dataclass(frozen=True)
class FitResult:
    """`curve` has `time` and the share failed: `fitted`, `lower`, `upper`. `points` has the observed share."""

    question: FitQuestion
    sample: Sample
    scale: Estimate
    shape: Estimate
    log_likelihood: float | None
    residual_life: Estimate
    survival: Estimate
    mean_residual_life: float | None
    curve: pl.DataFrame
    points: pl.DataFrame
    notices: list[Message]
    is_shape_borrowed: bool = False


def fleet_sample(session: Session, selection: Selection, part: str) -> Sample:
    lives = fleet_lives(session, selection)
    sample = part_lives(lives, part).sample
    if not lives.is_followed:
        raise RefusalError("fit.withheld_snapshots", subject=sample.subject, count=sample.data.failures)
    if lives.unclassified:
        raise RefusalError(lives.unclassified.key, **lives.unclassified.values)
    return replace(sample, notices=(*sample.notices, *lives.notices))


def part_failures(session: Session, selection: Selection, part: str, unit: str, window: Window = ALL) -> Page:
    """The journal rows behind a fit's failures."""
    with selecting(session, selection):
        return read_page(session, "parts/fit_failures", window, part=part, unit=unit)


def fit_sample(sample: Sample, question: FitQuestion) -> FitResult:
    question.check()
    if question.assumed_shape is not None:
        return _with_assumed_shape(sample, question, question.assumed_shape)
    data = sample.data
    try:
        fit = fit_weibull(data)
    except RefusalError as refusal:
        raise RefusalError("fit.cannot_fit", subject=sample.subject, cause=refusal.message) from None
    both, one = (fit.region(question.confidence, sides=sides) for sides in (2, 1))
    notices = [Message("fit.few_failures", count=data.failures)] if sample.has_few_failures else []
    if fit.scale > _FAR_OUTSIDE * data.oldest:
        notices.append(Message("fit.scale_far_outside", oldest=data.oldest))
    scale = Estimate(fit.scale, *both.interval(lambda law: law.scale), one.interval(lambda law: law.scale)[0])
    shape = Estimate(fit.shape, *both.shape_bounds, one.shape_bounds[0])
    return _result(sample, question, fit.law, (both, one), (scale, shape), notices)


def fit_or_bound(sample: Sample, question: FitQuestion, part: str) -> FitResult:
    """A small fleet has too few cracks for a fit. With the thesis's shape for that part it still has a bound."""
    try:
        return fit_sample(sample, question)
    except RefusalError as refusal:
        if refusal.message.key != "fit.cannot_fit" or part not in CRITICAL_PARTS:
            raise
    result = fit_sample(sample, replace(question, assumed_shape=float(preset(THESIS)[0][part].shape)))
    return replace(result, is_shape_borrowed=True)


def _with_assumed_shape(sample: Sample, question: FitQuestion, shape: float) -> FitResult:
    least = weibayes(sample.data, shape, question.confidence)
    law = weibayes(sample.data, shape) if sample.data.failures else None
    edge = Weibull(np.array([[least.log_scale]]), np.array([[shape]]))
    scale = Estimate(None if law is None else float(law.scale), at_least=float(least.scale))
    notices = [Message("fit.shape_assumed", shape=shape)]
    return _result(sample, question, law, (None, Region((shape, shape), edge)), (scale, Estimate(shape)), notices)


def _result(
    sample: Sample,
    question: FitQuestion,
    law: Weibull | None,
    regions: tuple[Region | None, Region],
    parameters: tuple[Estimate, Estimate],
    notices: list[Message],
) -> FitResult:
    (both, one), data = regions, sample.data

    def estimate(quantity: Callable[[Weibull], Floats]) -> Estimate:
        lower, upper = both.interval(quantity) if both else (None, None)
        return Estimate(None if law is None else float(quantity(law)), lower, upper, one.interval(quantity)[0])

    residual_life = estimate(lambda law: law.residual_life(question.age, question.risk))
    survival = estimate(lambda law: law.survival(question.age))
    if question.age + (residual_life.value or residual_life.at_least or 0) > data.oldest:
        notices.append(Message("fit.beyond_data", oldest=data.oldest))
    if data.has_intervals:
        notices.append(Message("fit.within_intervals", count=round(data.intervals.count.sum())))
    if data.late_entries:
        notices.append(Message("fit.late_entry", count=data.late_entries))
    return FitResult(
        question,
        sample,
        *parameters,
        log_likelihood=None if law is None else law.log_likelihood(data),
        residual_life=residual_life,
        survival=survival,
        mean_residual_life=None if law is None or law.shape < 0.2 else law.mean_residual_life(question.age),
        curve=_curve(data, law, both or one),
        points=_points(data, law),
        notices=[*notices, *sample.notices],
    )


def _curve(data: LifeData, law: Weibull | None, region: Region) -> pl.DataFrame:
    first = (
        np.concatenate([data.time[data.failed > 0], data.intervals.end]).min() if data.failures else data.oldest / 10
    )
    ends = (first / 1.5, data.oldest * 1.1)
    time = np.union1d(np.geomspace(*ends, _CURVE_POINTS // 2), np.linspace(*ends, _CURVE_POINTS // 2))
    lower, upper = region.bounds(lambda edge: -np.expm1(-edge.cumulative_hazard(time)))
    is_one_sided = region.shape_bounds[0] == region.shape_bounds[1]
    fitted = None if law is None else -np.expm1(-law.cumulative_hazard(time))
    return pl.DataFrame({"time": time, "fitted": fitted, "lower": 0 * lower if is_one_sided else lower, "upper": upper})


def _points(data: LifeData, law: Weibull | None) -> pl.DataFrame:
    """Kaplan–Meier, or with intervals Turnbull. Where every unit entered late it starts from the fit."""
    start = 1.0 if law is None else float(law.survival(data.time[0]))
    if data.has_intervals:
        time, alive = turnbull(data)
        position = 1 - alive
    else:
        curve = kaplan_meier(data)
        time, alive, position = curve.time, curve.survival, curve.plotting_position
    points = pl.DataFrame({"time": time, "observed": 1 - start * alive, "position": 1 - start * (1 - position)})
    return points.gather_every(max(1, -(-points.height // _MOST_POINTS)))
