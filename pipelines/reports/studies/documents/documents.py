"""A study's documents by name: made from today's records while it is open, and as frozen once it is closed."""

import io
import json
import zipfile
from dataclasses import dataclass, replace
from typing import Any

from pipelines.analyses.studies.documents import StudyContents, study_contents
from pipelines.analyses.studies.study import RESULT_FILE, SavedStudy, frozen_file, frozen_names
from pipelines.errors import RefusalError, require_range
from pipelines.messages import LANGUAGES, Language, Message
from pipelines.reports.gamma.gamma import doubt_sentences
from pipelines.reports.json_data import plain, study_data
from pipelines.reports.spreadsheets import report_bytes
from pipelines.reports.studies.restorations import restoration_table
from pipelines.reports.studies.study import objects_table, study_report
from pipelines.reports.studies.wear import wear_report
from pipelines.warehouse.session import Session

_OF_A_STUDY = (
    "protocol",
    "annexes",
    "tables",
    "selection-act",
    "failure-journal",
    "restoration-journal",
    "draft-report",
)
_OF_AN_INSPECTION = ("control-group-act", "inspection-act")


@dataclass(frozen=True)
class Document:
    """`inspection`, from 1, is for the acts of an inspection."""

    kind: str
    inspection: int | None = None

    @property
    def ending(self) -> str:
        return {"tables": ".xlsx", "set": ".zip"}.get(self.kind, ".docx")

    @property
    def states_result(self) -> bool:
        return self.kind in ("protocol", "annexes", "tables", "draft-report")

    @property
    def title(self) -> Message:
        return Message(f"documents.name.{self.kind}", number=self.inspection)

    def file_name(self, language: Language) -> str:
        """Also the name under which it is frozen, so it must never change."""
        return f"{self.kind}{f'-{self.inspection}' if self.inspection else ''}.{language}{self.ending}"


def documents_of(saved: SavedStudy) -> list[Document]:
    numbers = range(1, len(saved.study.inspections) + 1)
    return [*map(Document, _OF_A_STUDY), *(Document(kind, number) for number in numbers for kind in _OF_AN_INSPECTION)]


def find_document(saved: SavedStudy, kind: str, inspection: int | None) -> Document:
    """An inspection's act is by default that of the latest."""
    if kind not in _OF_AN_INSPECTION:
        return Document(kind)
    if not saved.study.inspections:
        raise RefusalError("inspections.none_recorded")
    number = len(saved.study.inspections) if inspection is None else inspection
    require_range("inspection", number, 1, len(saved.study.inspections))
    return Document(kind, number)


def document_bytes(session: Session, saved: SavedStudy, document: Document, language: Language) -> bytes:
    if document.kind == "set":
        return _whole_set(session, saved, language)
    if saved.is_closed and saved.revision:
        return frozen_file(session, saved.study.name, document.file_name(language))
    return _made(study_contents(session, saved), document, language)


def _whole_set(session: Session, saved: SavedStudy, language: Language) -> bytes:
    """Every document that can be made, or that was frozen, as a zip."""
    if saved.is_closed and saved.revision:
        frozen = frozen_names(session, saved.study.name)
        files = {
            one: document_bytes(session, saved, one, language)
            for one in documents_of(saved)
            if one.file_name(language) in frozen
        }
    else:
        gathered = study_contents(session, saved)
        possible = (one for one in documents_of(saved) if not (one.states_result and gathered.state.result.withheld))
        files = {one: _made(gathered, one, language) for one in possible}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for one, content in files.items():
            archive.writestr(one.title.text(language).replace("\u00a0", " ") + one.ending, content)
    return stream.getvalue()


def freeze(session: Session, saved: SavedStudy) -> dict[str, bytes]:
    """Every document in both languages, and the result. The tables hold every input row, with its file and line."""
    gathered = study_contents(session, saved)
    if gathered.state.result.judgement.verdict == "needs_review":
        raise RefusalError("study.review_first", doubts=doubt_sentences(gathered.state.result))
    report = study_report(gathered.state)

    def in_both(message: Message) -> dict[str, str]:
        return {language: message.text(language) for language in LANGUAGES}

    words: dict[str, Any] = {
        name: list(map(in_both, getattr(report, name))) for name in ("details", "notices", "sources")
    }
    result = {"data": plain(study_data(gathered.state), "en"), "words": words | {"headline": in_both(report.headline)}}
    files = {
        one.file_name(language): _made(gathered, one, language) for one in documents_of(saved) for language in LANGUAGES
    }
    return files | {RESULT_FILE: json.dumps(result).encode()}


def _made(gathered: StudyContents, document: Document, language: Language) -> bytes:
    from pipelines.reports.studies.documents import acts, annexes, protocol
    from pipelines.reports.studies.documents.word_file import WordFile

    if document.states_result and (cause := gathered.state.result.withheld):
        raise RefusalError("study.withheld", cause=cause)
    if document.kind == "tables":
        return _tables(gathered, language)
    scope = gathered.state.result.scope
    word = WordFile(
        language, scope.version, None if scope.fleet.origin == "user" else Message(f"value.origin.{scope.fleet.origin}")
    )
    if document.inspection:
        (acts.inspection_act if document.kind == "inspection-act" else acts.control_group_act)(
            word, gathered, document.inspection
        )
    else:
        forms = {
            "protocol": protocol.protocol,
            "annexes": annexes.annexes,
            "draft-report": protocol.draft_report,
            "selection-act": acts.selection_act,
            "failure-journal": acts.failure_journal,
            "restoration-journal": acts.restoration_journal,
        }
        forms[document.kind](word, gathered)
    return word.content()


def _tables(gathered: StudyContents, language: Language) -> bytes:
    from pipelines.reports.studies.documents.annexes import step_tables

    report = study_report(gathered.state)
    tables = [
        *step_tables(gathered),
        *report.tables,
        objects_table(gathered.objects),
        restoration_table(gathered.restoration_journal),
        *([] if isinstance(gathered.wear, Message) else wear_report(gathered.wear).tables),
    ]
    return report_bytes(replace(report, tables=tables), language)
