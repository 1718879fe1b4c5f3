"""`study inspections`, `study draw` and `study finding`."""

import datetime as dt
import secrets
from typing import Annotated, Literal

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import one_of, said
from pipelines.cli.options import date_option, reading, warehouse
from pipelines.cli.studies.options import StudyName


def inspections(name: StudyName) -> Answer:
    """The calendar of inspections, and the hidden failures found."""
    from pipelines.analyses.studies import inspections as analysis
    from pipelines.analyses.studies.study import open_study
    from pipelines.reports.studies.inspections import inspections_report

    with reading() as session:
        state = analysis.inspections(session, open_study(session, name))
    return Answer(
        [inspections_report(state)], {key: getattr(state, key) for key in ("calendar", "hidden", "next_size")}
    )


def draw(
    name: StudyName,
    date: Annotated[dt.datetime, date_option("The day of the inspection.")],
    seed: Annotated[int | None, typer.Option(help="Default: a random one, which is recorded.")] = None,
    size: Annotated[
        int | None, typer.Option(help="Default: 4, or twice the last group after a hidden failure.")
    ] = None,
    months: Annotated[float | None, typer.Option(help="The operating time to have been reached.")] = None,
    km: Annotated[float | None, typer.Option(help="The same as a mileage.")] = None,
) -> Answer:
    """Draw a control group, and enter its inspection in the calendar."""
    from pipelines.operations.people import local_user
    from pipelines.operations.studies.study import Draw, record_inspection

    one_of(months=months, km=km)
    drawn = record_inspection(
        warehouse(),
        name,
        Draw(date.date(), secrets.randbelow(10**6) if seed is None else seed, size, months, km),
        local_user(),
    )
    data = drawn.model_dump(include={"kind", "wagons", "seed", "pool"})
    return said("inspections.drawn", data, wagons=drawn.wagons, seed=drawn.seed)


def finding(
    name: StudyName,
    inspection: Annotated[int, typer.Option(help="Its number in the calendar.")],
    wagon: Annotated[str, typer.Option()],
    code: Annotated[Literal["H-1", "H-2", "H-3", "H-4"], typer.Option(help="Wear, brake, coupler or friction.")],
    mileage_km: Annotated[int | None, typer.Option(help="Since build.")] = None,
    dangerous: Annotated[bool, typer.Option("--dangerous")] = False,
) -> Answer:
    """Record a hidden failure found at an inspection. It enters the fleet's journal."""
    from pipelines.operations.people import local_user
    from pipelines.operations.studies.study import Finding, record_finding

    load = record_finding(warehouse(), name, Finding(inspection, wagon, code, mileage_km, dangerous), local_user())
    return said("inspections.finding_recorded", {"load_id": load}, load=load)
