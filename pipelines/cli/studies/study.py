"""Commands for saved studies and their documents."""

import datetime as dt
import secrets
from pathlib import Path
from typing import Annotated, Literal

import typer

from pipelines.cli import terminal
from pipelines.cli.command import Answer, OutputOptions, one_of
from pipelines.cli.options import GammaOptions, date_option, day, reading, warehouse
from pipelines.cli.records.load import said
from pipelines.messages import Message
from pipelines.reports.json_data import study_data

StudyName = Annotated[str, typer.Argument(metavar="STUDY", help="The study's name.")]
DocumentKind = Literal[
    "protocol", "tables", "selection-act", "control-group-act", "inspection-act", "failure-journal",
    "restoration-journal", "draft-report",
]  # fmt: skip


def new(
    name: StudyName,
    question: GammaOptions,
    error: Annotated[float, typer.Option(help="The relative error ε of the plan.")] = 0.1,
    exclude: Annotated[list[str] | None, typer.Option(metavar="WAGON=REASON", help="May be repeated.")] = None,
) -> Answer:
    """Start a study. For its particulars and wear limits, use the dashboard, or `export` and `save`."""
    from pipelines.analyses.studies.study import study_of
    from pipelines.intake.definitions.study import Study
    from pipelines.intake.definitions.toml import checked
    from pipelines.operations.people import local_user
    from pipelines.operations.studies import save_study

    if question.is_closed or question.selection.as_of:
        raise typer.BadParameter("A study follows the data until `wagonlife study close` gives it a date.")
    with reading() as session:
        table = study_of(session, name, question).study.model_dump()
    table |= {"error": error, "exclusions": dict(pair.partition("=")[::2] for pair in exclude or ())}
    saved = save_study(warehouse(), checked(Study, table, name), local_user(), based_on=0)
    return said("study.saved", {"study": name, "wagons": len(saved.roster)}, name=name)


def save(file: Annotated[Path, typer.Argument(help="A TOML file; docs/testing.md describes it.")]) -> Answer:
    """Start a study from a file, or revise the open study of that name."""
    from pipelines.intake.definitions.study import Study
    from pipelines.intake.definitions.toml import checked, read_toml
    from pipelines.operations.people import local_user
    from pipelines.operations.studies import save_study

    saved = save_study(warehouse(), checked(Study, read_toml(file, file.name), file.name), local_user())
    return said("study.saved", {"study": saved.study.name, "wagons": len(saved.roster)}, name=saved.study.name)


def export(name: StudyName, out: Annotated[Path, typer.Option(help="A TOML file.")]) -> Answer:
    """Write a study's definition, to edit and `save`."""
    from pipelines.analyses.studies.study import find_study
    from pipelines.intake.definitions.toml import toml_bytes
    from pipelines.reports.spreadsheets import require_ending
    from pipelines.warehouse.store import write_whole

    require_ending(out, ".toml")
    with reading() as session:
        write_whole(out, toml_bytes(find_study(session, name).study))
    return said("common.written", {"file": str(out)}, path=str(out))


def list_() -> Answer:
    """List the studies."""
    from pipelines.analyses.studies.study import list_studies
    from pipelines.reports.studies.study import studies_report

    with reading() as session:
        report = studies_report(list_studies(session))
    return Answer([report], {"studies": report.tables[0].rows})


def show(name: StudyName) -> Answer:
    """A study's verdict and its progress against the plan."""
    from pipelines.analyses.studies.study import find_study, frozen_result, study_state
    from pipelines.reports.studies.study import frozen_report, study_report

    with reading() as session:
        saved = find_study(session, name)
        if saved.is_closed:
            frozen = frozen_result(session, name)
            return Answer([frozen_report(saved, frozen)], frozen["data"])
        state = study_state(session, saved)
    return Answer([study_report(state)], study_data(state))


def close(
    output: OutputOptions,
    name: StudyName,
    as_of: Annotated[dt.datetime | None, date_option("The test's last day. Default: the fleet's latest date.")] = None,
) -> Answer:
    """Close a study for good, freezing its inputs, result and documents."""
    from pipelines.operations.people import local_user
    from pipelines.operations.studies import close_study
    from pipelines.reports.studies.documents.documents import freeze

    with terminal.progress(output) as progress:
        progress(Message("study.freezing"))
        close_study(warehouse(), name, day(as_of), local_user(), freeze)
    return show(name)


def inspections(name: StudyName) -> Answer:
    """The calendar of inspections, and the hidden failures found."""
    from pipelines.analyses.studies import inspections as analysis
    from pipelines.analyses.studies.study import open_study
    from pipelines.reports.studies.study import inspections_report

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
    from pipelines.operations.studies import Draw, record_inspection

    one_of(months=months, km=km)
    drawn = record_inspection(
        warehouse(),
        name,
        Draw(date.date(), secrets.randbelow(10**6) if seed is None else seed, size, months, km),
        local_user(),
    )
    data = drawn.model_dump(include={"kind", "wagons", "seed", "pool"})
    return said("inspection.drawn", data, wagons=drawn.wagons, seed=drawn.seed)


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
    from pipelines.operations.studies import Finding, record_finding

    load = record_finding(warehouse(), name, Finding(inspection, wagon, code, mileage_km, dangerous), local_user())
    return said("inspection.finding_recorded", {"load_id": load}, load=load)


def report(
    output: OutputOptions,
    kind: Annotated[DocumentKind, typer.Argument(metavar="DOCUMENT", help="protocol, tables, selection-act, …")],
    question: GammaOptions,
    out: Annotated[Path, typer.Option(help="A .docx file; .xlsx for the tables.")],
    study: Annotated[str | None, typer.Option(help="A saved study, in place of the options for a fleet.")] = None,
    inspection: Annotated[int | None, typer.Option(help="For an inspection's acts. Default: the latest.")] = None,
) -> Answer:
    """Write a document of a test. It is in Russian unless --lang says otherwise."""
    from pipelines.analyses.gamma.question import GammaQuestion
    from pipelines.analyses.selection import Selection, find_fleet
    from pipelines.analyses.studies.study import find_study, study_of
    from pipelines.reports.spreadsheets import require_ending
    from pipelines.reports.studies.documents.documents import document_bytes, find_document
    from pipelines.warehouse.store import write_whole

    if study and question != GammaQuestion(Selection()):
        raise typer.BadParameter("A saved study has its own fleet and requirements.")
    with reading() as session, terminal.progress(output) as progress:
        saved = (
            find_study(session, study)
            if study
            else study_of(session, find_fleet(session, question.selection.fleet).name, question)
        )
        document = find_document(saved, kind, inspection)
        require_ending(out, document.ending)
        progress(Message("study.making", title=document.title))
        write_whole(out, document_bytes(session, saved, document, output.document_language))
    return said("common.written", {"file": str(out)}, path=str(out))
