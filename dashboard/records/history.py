"""The history of loads, their quality results and undo; remembered answers; renaming and deleting a fleet."""

from functools import partial

import streamlit as st

from dashboard import controls, show, tables
from dashboard.records import history_forms, load_result
from dashboard.view import current_view
from pipelines.analyses.records.history import load_history, load_warnings, read_load
from pipelines.messages import Message
from pipelines.operations.records.loading import undo_load
from pipelines.reports.records.load import gate_table, load_report
from pipelines.reports.report import Table

view = current_view()
history = view.ask(load_history, view.selection.fleet)
tables.table(view, Table(Message("load.table.history"), history))
show.link(view, "coverage", Message("page.see_coverage"))

files = dict(history.select("load_id", "file").iter_rows())
load_id = controls.choice(view, "load", list(files), lambda number: f"{number} · {files[number]}", is_pinned=True)
load = view.ask(read_load, load_id)
load_result.show_load(view, load)
if load.warnings:
    tables.paged(view, partial(Table.of, Message("load.table.warnings")), load_warnings, load_id)
if load.gate.height:
    tables.table(view, gate_table(load))

if view.visitor.may_write and not load.undone_at:
    with st.popover(view.markdown("page.undo"), key=f"undo:{load_id}"):
        st.markdown(view.markdown("page.undo_help", file=load.file))
        if controls.pressed(view, "page.undo_confirm", load_id):
            show.done(view, load_report(undo_load(view.warehouse, load_id, view.visitor.name)).headline)

assert view.selection.fleet is not None
history_forms.remembered_answers(view, view.selection.fleet)
if view.visitor.may_write:
    history_forms.rename_or_delete(view, view.selection.fleet)
