"""The flow of uncouplings in words."""

import polars as pl

from pipelines.analyses.fleet.flow import Flow, Period
from pipelines.messages import Message
from pipelines.reports.parts.check_fit import chi_square_figure
from pipelines.reports.report import Figure, Report, Table, amount, sources_of


def flow_report(flow: Flow) -> Report:
    figures, notices, tables = [], [], []
    for spell, fit in flow.fits.items():
        counts = Message(
            "flow.counts", law=Message(f"value.law.{fit.law}"), failures=fit.failures, censored=fit.censored
        )
        figures += [Figure(f"mean_{spell}", _mean(fit.mean, flow.basis), counts), chi_square_figure(fit.chi_square)]
        tables.append(Table(Message(f"flow.spell.{spell}"), fit.counts))
        if fit.chi_square_as_binned:
            notices.append(Message("flow.as_binned", value=fit.chi_square_as_binned.value))
    means = {
        spell: _mean(flow.fits[spell].mean, flow.basis) if spell in flow.fits else None
        for spell in ("first", "between")
    }
    headline = Message("flow.headline." + ("_and_".join(flow.fits) or "nothing"), **means)
    return Report(
        headline, figures=figures, notices=[*notices, *flow.notices], tables=tables, sources=sources_of(flow.scope)
    )


def period_report(period: Period, lives: pl.DataFrame | None) -> Report:
    length, first, remainder = (
        amount(value, period.basis) for value in (period.length, period.first, period.remainder)
    )
    enlarged = period.enlarged_repair_km
    return Report(
        Message("flow.headline.period", length=length, first=first, later=period.later_failures, remainder=remainder),
        details=[
            Message("flow.no_enlarged_repair") if enlarged is None else Message("flow.enlarged_repair", km=enlarged)
        ],
        tables=[] if lives is None else [Table(Message("flow.table.lives"), lives)],
    )


def _mean(value: float, unit: str) -> Message:
    return amount(float(f"{value:.3g}"), unit)
