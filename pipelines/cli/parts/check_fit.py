"""`check-fit`: how far a fit can be trusted."""

from pipelines.cli.answer import Answer
from pipelines.cli.parts.options import SampleOptions
from pipelines.reports.json_data import chi_square_data, scope_data


def check_fit(sample: SampleOptions) -> Answer:
    """Six laws by AIC, observed against expected failures, and Kolmogorov's statistic."""
    from pipelines.analyses.parts import check_fit as analysis
    from pipelines.reports.parts.check_fit import check_fit_report

    result = analysis.check_fit(sample)
    data = {name: getattr(result, name) for name in ("laws", "refused", "counts")}
    data["kolmogorov"] = result.kolmogorov or dict.fromkeys(("distance", "z", "z_of_no_failures"))
    return Answer(
        [check_fit_report(result)], data | {"chi_square": chi_square_data(result.chi_square)} | scope_data(sample.scope)
    )
