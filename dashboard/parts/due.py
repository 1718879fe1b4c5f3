"""The plan of deep diagnostics, and recording those that were done."""

import datetime as dt
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard import controls, questions, show, tables
from dashboard.parts.due_charts import workload_chart
from dashboard.view import current_view
from pipelines.analyses.paging import Window
from pipelines.analyses.parts.due_plan import Listing, list_sizes, recorded_diagnostics, work_plan
from pipelines.messages import Message, format_value
from pipelines.operations.parts.diagnostics import record_diagnostics
from pipelines.reports.parts.due import diagnostics_table, due_report, due_table

view = current_view()


def _record(wagons: list[str]) -> None:
    with st.expander(view.markdown("due.record")), st.form("diagnosed", border=False), view.refusals():
        st.caption(view.markdown("due.record_help"))
        chosen = st.multiselect(
            **controls.labelled(view, "diagnosed_wagons"),
            options=wagons,
            accept_new_options=True,
            placeholder=view.text("page.not_set"),
            select_all=False,
        )
        left, right = st.columns(2)
        with left:
            date = controls.date_field(view, dt.date.today(), label=view.markdown("column.inspected_on"))
        done_by = right.text_input(view.markdown("column.inspected_by"), max_chars=200).strip()
        if controls.sent(view, "due.record_button") and date:
            fleet, user = view.selection.fleet, view.visitor.name
            load = record_diagnostics(view.warehouse, fleet, chosen, date, done_by or None, user)
            show.done(view, Message("due.recorded", load=load))


top = st.container()
with st.expander(view.markdown("page.more_settings")):
    question = questions.due_question(view)
plan = view.ask_by_wagon(work_plan, question)
report, sizes = due_report(plan), list_sizes(plan)
with top:
    show.answer(view, report)


def _name(listing: Listing) -> str:
    return f"{view.text(f'value.listing.{listing}')}: {format_value(sizes[listing], view.language)}"


listing = controls.choice(view, "listing", [name for name, size in sizes.items() if size], _name, as_row=True)
shown = tables.by_pages(
    view,
    partial(due_table, plan, listing),
    f"{plan!r}:{listing}",
    [report.headline, *report.details, *report.notices, *report.sources],
)
if view.visitor.may_write:
    _record(shown.rows["wagon"].to_list())
gains, *others = report.tables
if gains.rows.height:
    tables.table(view, gains, notes=[Message("due.method"), *report.sources])
if plan.workload["wagons"].sum():
    show.chart(view, "chart.workload", workload_chart(view, plan.workload))
if (last := view.ask(recorded_diagnostics, view.selection, Window(1))).total:
    tables.paged(view, diagnostics_table, recorded_diagnostics, view.selection)
    if view.visitor.may_write:
        show.link(view, "loads", Message("due.take_back"), load=str(last.rows["load_id"][0]))
show.evidence(view, replace(report, tables=others))
show.method(view, "due.method", report.sources)
