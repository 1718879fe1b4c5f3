"""`release`: may a part go back under a wagon?"""

import datetime as dt
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions, one_of
from pipelines.cli.options import Part, Risk, date_option, day
from pipelines.cli.parts.options import Estimate, LawOptions, Workbook


def release(
    output: OutputOptions,
    laws: LawOptions,
    parts: Annotated[Path | None, typer.Argument(help="A list of parts, in place of --part and --age.")] = None,
    part: Part = "side_frame",
    age: Annotated[float | None, typer.Option(help="The part's age in months.")] = None,
    months: Annotated[float | None, typer.Option(help="Months to the wagon's next planned repair.")] = None,
    foundry: Annotated[str | None, typer.Option(help="Who cast the part, as the passports name it.")] = None,
    risk: Risk = 0.01,
    estimate: Estimate = "point",
    on: Annotated[dt.datetime | None, date_option("The day of release, for a list's ages. Default: today.")] = None,
    out: Workbook = None,
) -> Answer:
    """May a part go back under its wagon until the next planned repair?"""
    from pipelines.analyses.parts import release as analysis
    from pipelines.reports.parts.release import release_report
    from pipelines.reports.spreadsheets import write_report

    one_of(parts=parts, age=age)
    if parts is not None:
        rows = analysis.listed_parts(parts, parts.name, months, day(on) or dt.date.today())
    elif age is not None and months is not None:
        rows = analysis.one_part(part, age, months, foundry)
    else:
        raise typer.BadParameter("Give a list of parts, or --age and --months.")
    result = analysis.release(laws, rows, risk, is_lower=estimate == "lower")
    report = release_report(result)
    if out:
        write_report(out, report, output.language)
    return Answer([report], {"parts": result.parts, "sets": result.sets})
