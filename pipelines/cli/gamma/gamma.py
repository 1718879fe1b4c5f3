"""`gamma`: γ-percent life and its verdict."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions, one_of
from pipelines.cli.options import GammaOptions, reading
from pipelines.reports.json_data import gamma_data, scope_data


def gamma(
    output: OutputOptions,
    question: GammaOptions,
    by: Annotated[
        Literal["build_year", "model", "maker"] | None, typer.Option(help="Give a verdict for each such cohort.")
    ] = None,
    tables: Annotated[bool, typer.Option("--tables", help="Also give the standard's tables, step by step.")] = False,
    out: Annotated[Path | None, typer.Option(help="Write those tables, whole, to this .xlsx file.")] = None,
) -> Answer:
    """γ-percent life and its verdict, by GOST 34632-2020."""
    from pipelines.analyses.gamma.gamma import STEPS, gamma_life, gamma_step
    from pipelines.reports.gamma.gamma import gamma_report, step_table
    from pipelines.reports.spreadsheets import write_report

    one_of(by=by, tables=tables or None)
    if by:
        from pipelines.analyses.gamma.cohorts import cohorts
        from pipelines.reports.gamma.cohorts import cohorts_report

        with reading() as session:
            found = cohorts(session, question, by)
        if out:
            write_report(out, cohorts_report(found), output.language)
        return Answer([cohorts_report(found)], {"groups": found.groups} | scope_data(found.scope))
    with reading() as session:
        result = gamma_life(session, question)
        pages = {step: gamma_step(session, question, step) for step in STEPS if tables or out}
    report, data = gamma_report(result), gamma_data(result)
    report.tables[:0] = [step_table(question, step, page) for step, page in pages.items()]
    if out:
        write_report(out, report, output.language)
    if tables:
        data["tables"] = dict(
            zip(
                ("systematised", "accounted", "earliest", "ranked"), (page.rows for page in pages.values()), strict=True
            )
        )
    return Answer([report], data)
