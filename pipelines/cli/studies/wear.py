"""`wear` and `bench-life`."""

from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import said
from pipelines.cli.options import reading
from pipelines.cli.studies.options import SubjectOptions
from pipelines.reports.json_data import scope_data


def wear(
    subject: SubjectOptions,
    period: Annotated[
        float | None, typer.Option(help="The repair period, in km or months. Default: the study's.")
    ] = None,
    planned_next: Annotated[float | None, typer.Option(help="Default: 100,000 km or 12 months after the last.")] = None,
) -> Answer:
    """Wear against its limits, and the forecast of the next inspection."""
    from pipelines.analyses.studies.wear import wear_forecast
    from pipelines.reports.studies.wear import wear_report

    with reading() as session:
        result = wear_forecast(session, subject, period, planned_next)
    data = {
        name: getattr(result, name) for name in ("basis", "groups", "checkpoints", "planned_next", "next_inspection")
    }
    return Answer([wear_report(result)], data | scope_data(result.scope))


def bench_life(
    service_time: Annotated[float, typer.Option(help="How long the used part served.")],
    cycles_new: Annotated[float, typer.Option(help="Cycles that a new part bears.")],
    cycles_used: Annotated[float, typer.Option(help="Cycles that the used part bore.")],
) -> Answer:
    """A part's residual life from fatigue bench tests."""
    from pipelines.analyses.studies.wear import bench_residual_life

    life = bench_residual_life(service_time, cycles_new, cycles_used)
    return said("wear.bench_life", {"residual_life": life}, life=life)
