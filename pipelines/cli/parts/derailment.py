"""`derailment`: its probability."""

from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.parts.options import LawOptions


def derailment(
    laws: LawOptions,
    age: Annotated[float, typer.Option(help="The parts' age in months.")] = 22,
    months: Annotated[float, typer.Option(help="The time ahead.")] = 12,
    event: Annotated[list[str] | None, typer.Option(metavar="N=P", help="The probability of event N, 1 to 19.")] = None,
) -> Answer:
    """The probability of a derailment, from the thesis's fault tree."""
    from pipelines.analyses.parts import derailment as analysis
    from pipelines.reports.parts.derailment import derailment_report

    try:
        given = {int(number): float(chance) for number, chance in (pair.split("=") for pair in event or ())}
    except ValueError:
        raise typer.BadParameter("--event takes N=P, such as 5=0.001.") from None
    result = analysis.derailment(laws, age, months, given)
    report = derailment_report(result)
    return Answer([report], {name: getattr(result, name) for name in ("probability", "events", "missing")})
