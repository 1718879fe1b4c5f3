"""`study`: starting, revising and closing a saved test."""

import datetime as dt
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli import terminal
from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions, said
from pipelines.cli.options import CompleteTo, GammaOptions, date_option, day, ending, reading, warehouse
from pipelines.cli.studies.options import StudyName
from pipelines.messages import Message
from pipelines.reports.json_data import study_data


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
    from pipelines.operations.studies.study import save_study

    if question.is_closed or question.selection.as_of:
        raise typer.BadParameter("A study follows the data until `wagonlife study close` gives it a date.")
    with reading() as session:
        table = study_of(session, name, question).study.model_dump()
    table |= {"error": error, "exclusions": dict(pair.partition("=")[::2] for pair in exclude or ())}
    saved = save_study(warehouse(), checked(Study, table, name), local_user(), based_on=0)
    return said("study.saved", {"study": name, "wagons": len(saved.roster)}, name=name)


def save(file: Annotated[Path, typer.Argument(help="A TOML file; docs/methods/studies.md describes it.")]) -> Answer:
    """Start a study from a file, or revise the open study of that name."""
    from pipelines.intake.definitions.study import Study
    from pipelines.intake.definitions.toml import checked, read_toml
    from pipelines.operations.people import local_user
    from pipelines.operations.studies.study import save_study

    saved = save_study(warehouse(), checked(Study, read_toml(file, file.name), file.name), local_user())
    return said("study.saved", {"study": saved.study.name, "wagons": len(saved.roster)}, name=saved.study.name)


def export(name: StudyName, out: Annotated[Path, typer.Option(help="A TOML file.")]) -> Answer:
    """Write a study's definition, to edit and `save`."""
    from pipelines.analyses.studies.study import find_study
    from pipelines.intake.definitions.toml import toml_bytes
    from pipelines.reports.spreadsheets import require_ending
    from pipelines.warehouse.files import write_whole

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
    from pipelines.analyses.studies.study import find_study, frozen_result, study_state, verdict_today
    from pipelines.reports.studies.study import frozen_report, study_report

    with reading() as session:
        saved = find_study(session, name)
        if saved.is_closed:
            frozen = frozen_result(session, name)
            return Answer([frozen_report(saved, frozen, verdict_today(session, saved))], frozen["data"])
        state = study_state(session, saved)
    return Answer([study_report(state)], study_data(state))


def close(
    output: OutputOptions,
    name: StudyName,
    as_of: Annotated[dt.datetime | None, date_option("The test's last day. Default: the fleet's latest date.")] = None,
    complete_to: CompleteTo = None,
) -> Answer:
    """Close a study for good, freezing its inputs, result and documents."""
    from pipelines.operations.people import local_user
    from pipelines.operations.studies.study import close_study
    from pipelines.reports.studies.documents.documents import freeze

    with terminal.progress(output) as progress:
        progress(Message("study.freezing"))
        close_study(
            warehouse(),
            name,
            ending(day(as_of), complete_to),
            local_user(),
            freeze,
            is_journal_complete=bool(complete_to),
        )
    return show(name)
