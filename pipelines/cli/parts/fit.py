"""`fit`: the Weibull law of a part or a life table."""

from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.options import Confidence, Risk
from pipelines.cli.parts.options import SampleOptions
from pipelines.reports.json_data import scope_data


def fit(
    sample: SampleOptions,
    confidence: Confidence = 0.9,
    age: Annotated[float, typer.Option(help="Give survival and residual life at this age.")] = 0,
    risk: Risk = 0.1,
    shape: Annotated[float | None, typer.Option(help="Assume this shape (Weibayes), for few or no failures.")] = None,
) -> Answer:
    """Fit a Weibull law to a part's cracks, or to a life table."""
    from pipelines.analyses.parts.fit import FitQuestion, fit_sample
    from pipelines.reports.parts.fit import fit_report

    result = fit_sample(sample, FitQuestion(confidence, age, risk, shape))
    estimates = {name: getattr(result, name) for name in ("scale", "shape", "residual_life", "survival")}
    data = {
        "failures": sample.data.failures,
        "censored": sample.units - sample.data.failures,
        **{name: estimate.value for name, estimate in estimates.items()},
        "log_likelihood": result.log_likelihood,
        "mean_residual_life": result.mean_residual_life,
        "bounds": {
            name: {side: getattr(one, side) for side in ("lower", "upper", "at_least")}
            for name, one in estimates.items()
        },
    }
    return Answer([fit_report(result)], data | scope_data(sample.scope))
