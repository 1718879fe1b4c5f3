"""Restorations and replaceable elements in words."""

from pipelines.analyses.paging import Page
from pipelines.analyses.studies.restorations import Restorations
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, amount, sources_of


def restorations_report(result: Restorations) -> Report:
    headline = Message("restorations.headline.none")
    if result.limiting.height:
        part, failures, share = result.limiting.select("part", "failures", "share").row(0)
        headline = Message(
            "restorations.headline.limiting", part=Message(f"value.part.{part}"), failures=failures, share=share
        )
    figures = [
        Figure(
            "total_time",
            Message("common.wagon_years", value=result.exposure.years),
            (result.exposure.km and amount(result.exposure.km, "km")) or None,
        ),
        Figure(
            "mean_restoration", amount(result.mean_hours, "hours"), Message("restorations.timed", count=result.timed)
        ),
    ]
    for row in result.elements.iter_rows(named=True):
        km = None if row["mtbf_km"] is None else amount(row["mtbf_km"], "km")
        figures.append(
            Figure(
                "element_mtbf",
                amount(row["mtbf_years"], "years"),
                km,
                {"element": Message(f"value.element.{row['element']}")},
            )
        )
    tables = {"limiting": result.limiting, "elements": result.elements, "parts_used": result.parts_used}
    return Report(
        headline,
        figures=figures,
        notices=result.notices,
        tables=[Table(Message(f"restorations.table.{name}"), rows) for name, rows in tables.items()],
        sources=sources_of(result.scope),
    )


def restoration_table(page: Page) -> Table:
    return Table.of(Message("restorations.table.journal"), page)
