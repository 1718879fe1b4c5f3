"""The work list: one row a wagon, the most urgent first."""

from functools import partial

import streamlit as st

from dashboard import controls, show, tables
from dashboard.view import current_view
from pipelines.analyses.fleet.wheels import MOST_MONTHS
from pipelines.analyses.fleet.work import work_list
from pipelines.analyses.fleet.work_tasks import REASONS, WorkQuestion
from pipelines.reports.fleet.work import work_report, work_table, work_workbook
from pipelines.reports.spreadsheets import report_bytes

view = current_view()
top = st.container()
ahead, which, new, file = st.columns([2, 3, 2, 3], vertical_alignment="bottom")
with ahead:
    months = controls.months_ahead(view, "work_months", MOST_MONTHS)
everything = view.ask_by_wagon(
    work_list, WorkQuestion(view.selection, months, view.settings.wheels, view.settings.claims)
)
with which:
    reason = controls.choice(view, "need", ["", *REASONS], lambda name: view.text(f"work.need.{name or 'any'}"))
with new:
    is_new_only = bool(everything.previous_day) and controls.flag(view, "new_only")
work = everything.only([reason] if reason else [], new=is_new_only)
report = work_report(work)
with top:
    show.answer(view, report)
if work.rows.height:
    with file:
        name = f"{view.text('work.table')} {work.tasks.scope.as_of}.xlsx"
        tables.download(view, "work.download", name, lambda: report_bytes(work_workbook(work), view.language), "work")


tables.by_pages(
    view,
    partial(work_table, work),
    f"{work.question!r}:{reason}:{is_new_only}",
    report.sources,
    is_titled=False,
    offers_file=False,
)
show.notices(view, report.notices)
show.method(view, "work.method", report.sources)
