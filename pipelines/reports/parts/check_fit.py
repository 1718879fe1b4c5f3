"""The check of a fit in words."""

from typing import Any

import polars as pl

from pipelines.analyses.parts.check_fit import CLOSE_AIC, KOLMOGOROV_LIMIT, FitCheck
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, sources_of


def chi_square_figure(test: Any) -> Figure:
    """`test` is a `ChiSquare`, or None where there are too few failures for one."""
    if test is None:
        return Figure("chi_square", Message("check_fit.cannot_tell"), Message("check_fit.too_few_for_chi_square"))
    remark = Message("check_fit.chi_square", value=test.value, degrees=test.degrees, p=test.p_value)
    return Figure("chi_square", Message("common.no" if test.p_value < 0.05 else "common.yes"), remark)


def check_fit_report(check: FitCheck) -> Report:
    close = check.laws.filter(pl.col("aic_above_best") < CLOSE_AIC)["law"].to_list()
    names = [Message(f"value.law.{law}") for law in close]
    verdict = (
        "no_weibull" if check.checked != "weibull" else "weibull_holds" if "weibull" in close else "weibull_behind"
    )
    is_rejected = check.chi_square is not None and check.chi_square.p_value < 0.05
    figures = [
        Figure("failures", check.sample.data.failures),
        chi_square_figure(check.chi_square),
    ]
    notices = [
        Message("check_fit.law_refused", law=Message(f"value.law.{law}"), cause=why)
        for law, why in check.refused.items()
    ]
    tables = [
        Table(Message("check_fit.table.laws"), check.laws),
        Table(Message("check_fit.table.counts", law=Message(f"value.law.{check.checked}")), check.counts),
    ]
    if check.kolmogorov and check.fishbein is not None:
        test = check.kolmogorov
        distance = float(f"{test.distance:.3g}")
        statistic = Message("check_fit.kolmogorov", z=test.z, distance=distance, limit=KOLMOGOROV_LIMIT)
        is_blind = test.z_of_no_failures < KOLMOGOROV_LIMIT
        # One notice, so that the statistic is never shown without its warning.
        key = "check_fit.kolmogorov_blind" if is_blind else "check_fit.kolmogorov_weak"
        notices.insert(0, Message(key, statistic=statistic, z=test.z_of_no_failures))
        tables.append(Table(Message("check_fit.table.fishbein"), check.fishbein, check.fishbein.height))
    else:
        notices.insert(0, Message("check_fit.no_fishbein"))
    if check.sample.data.has_intervals:
        notices.insert(0, Message("check_fit.shared_out"))
    return Report(
        Message(f"check_fit.headline.{verdict}", subject=check.sample.subject, laws=names),
        "plain" if verdict == "weibull_holds" and not is_rejected else "open",
        details=[Message("check_fit.counts_disagree")] if is_rejected else [],
        figures=figures,
        notices=[*notices, *check.sample.notices],
        tables=tables,
        sources=sources_of(check.sample.scope),
        opening=check.sample.reading,
    )
