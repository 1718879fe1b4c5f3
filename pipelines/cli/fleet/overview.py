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
    from pipelines.analyses.fleet.overview import figures_and_groups

    # The remaining imports take as long as the figures do, so they go on at the same time.
    with reading() as session, session.meanwhile(lambda other: figures_and_groups(other, selection, months)) as coming:
        from pipelines.analyses.fleet.gaps import data_gaps
        from pipelines.analyses.fleet.overview_attention import attention
        from pipelines.analyses.fleet.overview_groups import depot_stays
        from pipelines.intake.definitions.settings import read_settings
        from pipelines.operations.records.refresh_status import last_refresh
        from pipelines.reports.fleet.overview import (
            attention_report,
            depots_report,
            gaps_report,
            groups_report,
            overview_report,
        )

        concerns = attention(
            session, selection, dt.date.today(), last_refresh(paths.home()), read_settings(paths.home()).wheels
        )
        gaps = data_gaps(session, selection.fleet)
        indicators, groups = coming.result()
        depots = depot_stays(session, indicators.period)
    data = {name: getattr(indicators, name) for name in ("figures", "trend", "pareto")}
    data |= {"groups": groups, "depots": depots, "to_load": gaps.to_load}
    data["attention"] = [
        {"text": one.message, "page": one.page, "is_urgent": one.is_urgent} for one in concerns.concerns
    ]
    compared = [groups_report(rows, by) for by, rows in groups.items() if rows.height > 1]
    reports = [
        attention_report(concerns),
        overview_report(indicators),
        *compared,
        depots_report(depots),
        gaps_report(concerns, gaps),
    ]
    return Answer([report for report in reports if report], data | scope_data(indicators.scope))
