"""What the records cover; the history of loads, their quality results, and undo."""

from functools import partial

import streamlit as st

from dashboard import controls, show, tables
from dashboard.records import load_result
from dashboard.records.coverage_charts import coverage_map
from dashboard.view import current_view
from pipelines.analyses.records.coverage import coverage
from pipelines.analyses.records.history import load_history, load_warnings, read_load
from pipelines.messages import Message
from pipelines.operations.loading import undo_load
from pipelines.reports.records.coverage import coverage_report, coverage_table
from pipelines.reports.records.load import gate_table
from pipelines.reports.report import Table

view = current_view()
with view.refusals():
    covered = view.ask(coverage, view.selection)
    report = coverage_report(covered)
    show.headline(view, report)
    if covered.cells.height:
        show.chart(view, "coverage.table", coverage_map(view, covered), Message("coverage.caption"))
        with st.expander(view.markdown("overview.tables")):
            tables.table(view, coverage_table(covered), notes=report.sources, is_titled=False)
    show.notices(view, report.notices)

history = view.ask(load_history, view.selection.fleet)
tables.table(view, Table(Message("load.table.history"), history))

files = dict(history.select("load_id", "file").iter_rows())
load_id = controls.choice(view, "load", list(files), lambda number: f"{number} · {files[number]}")
load = view.ask(read_load, load_id)
load_result.show_load(view, load)
if load.warnings:
    tables.paged(view, partial(Table.of, Message("load.table.warnings")), load_warnings, load_id)
tables.table(view, gate_table(load))

if view.visitor.may_write and not load.undone_at:
    with st.popover(view.markdown("page.undo"), key=f"undo:{load_id}"):
        st.markdown(view.markdown("page.undo_help", file=load.file))
        if st.button(view.markdown("page.undo_confirm"), type="primary"):
            undo_load(view.warehouse, load_id, view.visitor.name)
            show.done(Message("load.headline.undone", load_id=load_id, file=load.file))
