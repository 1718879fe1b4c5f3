"""`report`: a study's documents."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pipelines.cli import terminal
from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions, said
from pipelines.cli.options import GammaOptions, reading
from pipelines.messages import Message

DocumentKind = Literal[
    "protocol", "tables", "selection-act", "control-group-act", "inspection-act", "failure-journal",
    "restoration-journal", "draft-report", "annexes", "set",
]  # fmt: skip


def report(
    output: OutputOptions,
    kind: Annotated[DocumentKind, typer.Argument(metavar="DOCUMENT", help="protocol, set, annexes, tables, …")],
    question: GammaOptions,
    out: Annotated[Path, typer.Option(help="A .docx file; .xlsx for the tables, .zip for the set.")],
    study: Annotated[str | None, typer.Option(help="A saved study, in place of the options for a fleet.")] = None,
    inspection: Annotated[int | None, typer.Option(help="For an inspection's acts. Default: the latest.")] = None,
) -> Answer:
    """Write a document of a test. It is in Russian unless --lang says otherwise."""
    from pipelines.analyses.gamma.question import GammaQuestion
    from pipelines.analyses.selection import Selection, find_fleet
    from pipelines.analyses.studies.study import find_study, study_of
    from pipelines.reports.spreadsheets import require_ending
    from pipelines.reports.studies.documents.documents import document_bytes, find_document
    from pipelines.warehouse.files import write_whole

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
