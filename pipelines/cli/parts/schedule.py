"""`schedule` and `residual-life`: the safety parameter."""

from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.options import Part, Risk
from pipelines.cli.parts.options import LawOptions
from pipelines.messages import Message
from pipelines.reports.json_data import scope_data


def schedule(
    laws: LawOptions,
    age: Annotated[float, typer.Option(help="Age of the parts now, in months.")] = 22,
    risk: Risk = 0.01,
    steps: Annotated[int, typer.Option(help="How many intervals to give.")] = 30,
) -> Answer:
    """The safety parameter: the intervals between deep diagnostics."""
    from pipelines.analyses.parts.schedule import safety_schedule
    from pipelines.reports.parts.schedule import schedule_report

    result = safety_schedule(laws, age, risk, steps)
    return Answer(
        [schedule_report(result)],
        {"steps": result.steps, "parts": result.parts, "batches": result.batches} | scope_data(laws.scope),
    )


def residual_life(
    laws: LawOptions,
    part: Part = "side_frame",
    risk: Annotated[list[float] | None, typer.Option(help="May be repeated. Default: five usual risks.")] = None,
    last_age: Annotated[float, typer.Option(help="In months.")] = 264,
) -> Answer:
    """A part's residual life against its age, at several risks."""
    from pipelines.analyses.parts.schedule import USUAL_RISKS, residual_lives
    from pipelines.reports.parts.schedule import law_sources
    from pipelines.reports.report import Report, Table

    rows = residual_lives(laws, part, risk or USUAL_RISKS, last_age)
    table = Table(Message("chart.residual_life"), rows)
    return Answer(
        [
            Report(
                Message(f"value.part.{part}"),
                notices=laws.notices_of_the_whole,
                tables=[table],
                sources=law_sources(laws),
            )
        ],
        {"lives": rows},
    )
