"""How far a fit can be trusted: other laws beside it, and its failures against those observed."""

from dataclasses import dataclass

import polars as pl

from pipelines.analyses.parts.lives import Sample
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.methods.parts import check_fit as method
from pipelines.methods.parts.laws import compare_laws

KOLMOGOROV_LIMIT = method.KOLMOGOROV_LIMIT
# Laws within this much AIC of the best are supported about as well as it.
CLOSE_AIC = 2


@dataclass(frozen=True)
class FitCheck:
    """`laws` is ordered by AIC.

    `counts` and the tests are of `checked`: Weibull, or the best law if that has no fit.
    """

    sample: Sample
    laws: pl.DataFrame
    refused: dict[str, Message]
    checked: str
    counts: pl.DataFrame
    chi_square: method.ChiSquare | None
    kolmogorov: method.Kolmogorov | None
    fishbein: pl.DataFrame | None


def counts_table(counts: method.Counts) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "bin_from": counts.edges[:-1],
            "bin_to": counts.edges[1:],
            "observed": counts.observed,
            "expected": counts.expected,
        }
    )


def check_fit(sample: Sample) -> FitCheck:
    data = sample.data
    fits, refused = compare_laws(data)
    if not fits:
        raise RefusalError("fit.cannot_fit", subject=sample.subject, cause=refused["weibull"])
    laws = pl.DataFrame([vars(fit) | {"aic": fit.aic, "aic_above_best": fit.aic - fits[0].aic} for fit in fits])
    checked = next((fit for fit in fits if fit.law == "weibull"), fits[0])
    counts = method.observed_and_expected(data, checked.survival, 8)
    kolmogorov = fishbein = None
    if not data.late_entries and not data.has_intervals:  # Fishbein's function has no place for either.
        kolmogorov, (time, empirical) = method.kolmogorov(data, checked.survival), method.fishbein(data)
        fishbein = pl.DataFrame({"time": time, "fishbein_share": empirical, "fitted_share": 1 - checked.survival(time)})
    chi_square = method.censored_chi_square(counts, 1 if checked.spread is None else 2)
    return FitCheck(sample, laws, refused, checked.law, counts_table(counts), chi_square, kolmogorov, fishbein)
