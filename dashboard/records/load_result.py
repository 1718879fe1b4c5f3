"""Loads, as the upload page and the history show them."""

import streamlit as st

from dashboard import show, tables
from dashboard.view import View
from pipelines.analyses.records.history import Load
from pipelines.analyses.records.quarantine import rows_to_fix
from pipelines.intake.kinds import KINDS
from pipelines.messages import Message
from pipelines.reports.records.load import batch_report, fixing_sheet, load_report
from pipelines.reports.spreadsheets import workbook_bytes


def show_outcome(view: View, loads: list[Load], *, is_preview: bool = False) -> list[Message]:
    """One headline for the files of records, and one for each sheet of answers. Returns what is left to say."""
    if records := [load for load in loads if load.kind in KINDS]:
        show.headline(view, batch_report(records, is_preview=is_preview))
    for sheet in (load for load in loads if load.kind not in KINDS):
        show.headline(view, load_report(sheet, is_preview=is_preview))
    return batch_report(loads, is_preview=is_preview).notices


def show_batch(view: View, loads: list[Load], *, is_preview: bool = False) -> None:
    """Each file is folded under a line that says what became of its rows."""
    for number, load in enumerate(load for load in loads if load.kind in KINDS):
        label = view.markdown(
            "upload.outcome", file=load.file, added=load.rows_added, quarantined=load.rows_quarantined
        )
        with st.expander(label, expanded=len(loads) == 1):
            show_load(view, load, str(number), is_preview=is_preview)


def show_load(view: View, load: Load, key: str = "", *, is_preview: bool = False) -> None:
    """All that was noticed in a file is shown with it, however much that is."""
    report = load_report(load, is_preview=is_preview)
    show.answer(view, report)
    show.bullets(view, report.notices)
    for table in report.tables:
        tables.table(view, table, key=key)
    if load.load_id is not None and load.rows_quarantined and not load.undone_at and not load.is_from_reports:
        rows = view.later(rows_to_fix, load.load_id)

        def sheet() -> bytes:
            return workbook_bytes([fixing_sheet(*rows())], view.language)

        tables.download(view, "page.download_to_fix", f"quarantine-{load.load_id}.xlsx", sheet, f"fix:{load.load_id}")
