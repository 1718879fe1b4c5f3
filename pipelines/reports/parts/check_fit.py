"""Checks of a fit, and comparisons of groups, in words."""

from typing import Any

import polars as pl

from pipelines.analyses.parts.check_fit import CLOSE_AIC, KOLMOGOROV_LIMIT, Trust
from pipelines.analyses.parts.compare import CONFIDENCE, LEVEL, Batches
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, sources_of


def chi_square_figure(test: Any) -> Figure:
    """`test` is a `ChiSquare`, or None where there are too few failures for one."""
    if test is None:
        return Figure("chi_square", None, Message("trust.too_few_for_chi_square"))
    key = "trust.chi_square_rejects" if test.p_value < 0.05 else "trust.chi_square_allows"
    return Figure("chi_square", round(test.value, 2), Message(key, degrees=test.degrees, p=test.p_value))


def trust_report(trust: Trust) -> Report:
    close = trust.laws.filter(pl.col("aic_above_best") < CLOSE_AIC)["law"].to_list()
    names = [Message(f"value.law.{law}") for law in close]
    verdict = (
        "no_weibull" if trust.checked != "weibull" else "weibull_holds" if "weibull" in close else "weibull_behind"
    )
    is_rejected = trust.chi_square is not None and trust.chi_square.p_value < 0.05
    figures = [
        Figure("best_law", names[0]),
        Figure("failures", trust.sample.data.failures),
        chi_square_figure(trust.chi_square),
    ]
    notices = [
        Message("trust.law_refused", law=Message(f"value.law.{law}"), cause=why) for law, why in trust.refused.items()
    ]
    tables = [
        Table(Message("trust.table.laws"), trust.laws),
        Table(Message("trust.table.counts", law=Message(f"value.law.{trust.checked}")), trust.counts),
    ]
    if trust.kolmogorov and trust.fishbein is not None:
        test = trust.kolmogorov
        figures.append(
            Figure(
                "kolmogorov",
                round(test.z, 3),
                Message("trust.kolmogorov", distance=float(f"{test.distance:.3g}"), limit=KOLMOGOROV_LIMIT),
            )
        )
        is_blind = test.z_of_no_failures < KOLMOGOROV_LIMIT
        notices.insert(
            0, Message("trust.kolmogorov_blind" if is_blind else "trust.kolmogorov_weak", z=test.z_of_no_failures)
        )
        tables.append(Table(Message("trust.table.fishbein"), trust.fishbein, trust.fishbein.height))
    else:
        notices.insert(0, Message("trust.no_fishbein"))
    return Report(
        Message(f"trust.headline.{verdict}", subject=trust.sample.subject, laws=names),
        "plain" if verdict == "weibull_holds" and not is_rejected else "open",
        details=[Message("trust.counts_disagree")] if is_rejected else [],
        figures=figures,
        notices=[*notices, *trust.sample.notices],
        tables=tables,
        sources=sources_of(trust.sample.scope),
    )


def group_name(batches: Batches, row: dict[str, Any]) -> Message:
    parts = [Message("trust.unnamed") if row[key] is None else str(row[key]) for key in batches.keys]
    return Message("common.text", text=parts)


def worse_groups(batches: Batches) -> list[Message]:
    part = Message(f"value.part.{batches.part}")
    return [
        Message(
            "trust.group_is_worse",
            group=group_name(batches, row),
            part=part,
            failures=row["failures"],
            expected=row["expected"],
        )
        for row in batches.worse.head(5).iter_rows(named=True)
    ]


def batches_report(batches: Batches) -> Report:
    worse, part = worse_groups(batches), Message(f"value.part.{batches.part}")
    return Report(
        Message(
            "trust.headline.worse" if worse else "trust.headline.none_worse",
            count=batches.worse.height,
            total=batches.groups.height,
            part=part,
        ),
        "bad" if worse else "good",
        details=worse,
        notices=[Message("trust.allowance", level=LEVEL, confidence=CONFIDENCE), *batches.scope.notices],
        tables=[Table(Message("trust.table.groups"), batches.groups)],
        sources=sources_of(batches.scope),
    )
