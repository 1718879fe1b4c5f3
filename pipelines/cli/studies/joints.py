"""`joints`: insulating rail joints."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import one_of
from pipelines.cli.options import reading


def joints(
    file: Annotated[Path | None, typer.Argument(help="Objects: object, million_tonnes, outcome.")] = None,
    tested: Annotated[int | None, typer.Option(help="n, in place of a file.")] = None,
    failed: Annotated[int | None, typer.Option(help="r, with --tested.")] = None,
    fleet: Annotated[str | None, typer.Option(help="Objects that were loaded under this name.")] = None,
) -> Answer:
    """Insulating rail joints: the probability of lasting 200 million tonnes."""
    from pipelines.analyses.studies import joints as analysis
    from pipelines.reports.studies.joints import joints_report

    one_of(file=file, tested=tested, fleet=fleet)
    one_of(file=file, failed=failed, fleet=fleet)
    if file is not None:
        result = analysis.from_file(file, file.name)
    elif fleet is not None:
        with reading() as session:
            result = analysis.from_warehouse(session, fleet)
    elif tested is not None and failed is not None:
        result = analysis.from_counts(tested, failed)
    else:
        raise typer.BadParameter("Give a file, --fleet, or --tested and --failed.")
    return Answer(
        [joints_report(result)],
        {name: getattr(result, name) for name in ("probability", "exact", "verdict", "tested", "failed", "objects")},
    )
