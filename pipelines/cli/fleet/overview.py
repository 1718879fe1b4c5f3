"""`overview`: what needs attention, and the figures."""

import datetime as dt
from typing import Annotated

import typer

from pipelines import paths
from pipelines.cli.answer import Answer
from pipelines.cli.options import SelectionOptions, reading
from pipelines.reports.json_data import scope_data


def overview(
    selection: SelectionOptions, months: Annotated[int, typer.Option(help="The period of the figures.")] = 12
) -> Answer:
    """What needs attention, and the figures that a fleet is run by."""
    from pipelines.analyses.fleet.overview import overview_figures
    from pipelines.analyses.fleet.overview_attention import attention
    from pipelines.analyses.fleet.overview_groups import GROUPINGS, compared_groups
    from pipelines.operations.records.inbox import last_refresh
    from pipelines.reports.fleet.overview import attention_report, groups_report, overview_report

    with reading() as session:
        concerns = attention(session, selection, dt.date.today(), last_refresh(paths.home()))
        indicators = overview_figures(session, selection, months)
        groups = {by: compared_groups(session, indicators.period, by) for by in GROUPINGS}
    data = {name: getattr(indicators, name) for name in ("figures", "trend", "pareto")} | {"groups": groups}
    data["attention"] = [
        {"text": one.message, "page": one.page, "is_urgent": one.is_urgent} for one in concerns.concerns
    ]
    compared = [groups_report(rows, by) for by, rows in groups.items() if rows.height > 1]
    return Answer(
        [attention_report(concerns), overview_report(indicators), *compared], data | scope_data(indicators.scope)
    )
