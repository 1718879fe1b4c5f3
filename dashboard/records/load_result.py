"""One load, as the upload page and the history both show it."""

from dashboard import show, tables
from dashboard.view import View
from pipelines.analyses.records.history import Load, rows_to_fix
from pipelines.reports.records.load import fixing_sheet, load_report
from pipelines.reports.spreadsheets import workbook_bytes


def show_load(view: View, load: Load, key: str = "") -> None:
    show.whole(view, load_report(load), key)
    if load.load_id is not None and load.rows_quarantined and not load.undone_at and not load.is_from_reports:
        rows = view.later(rows_to_fix, load.load_id)

        def sheet() -> bytes:
            return workbook_bytes([fixing_sheet(*rows())], view.language)

        tables.download(view, "page.download_to_fix", f"quarantine-{load.load_id}.xlsx", sheet, f"fix:{load.load_id}")
