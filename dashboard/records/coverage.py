"""What each journal covers, the questions that the records raise about it, and the forms that settle both."""

from dataclasses import replace

import streamlit as st

from dashboard import show, tables
from dashboard.records import coverage_forms
from dashboard.records.coverage_charts import coverage_map, statements_chart
from dashboard.view import current_view
from pipelines.analyses.questions import questioned_wagons
from pipelines.analyses.records.coverage import coverage
from pipelines.analyses.records.statements import fleet_statements, timeline
from pipelines.messages import Message
from pipelines.reports.records.coverage import coverage_report, coverage_table
from pipelines.reports.records.statements import entries_table, questioned_table, statements_report, statements_table

view = current_view()
found, may_write = view.ask(fleet_statements, view.selection.fleet), view.visitor.may_write
show.headline(view, statements_report(found))
if bars := timeline(found):
    show.chart(view, "statements.picture", statements_chart(view, bars), Message("statements.picture_caption"))

for question in found.questions:
    with st.container(border=True):
        st.markdown(f"**{view.markdown('questions.short', number=question.question)}.** {view.markdown(question.text)}")
        wagons = view.ask(questioned_wagons, found.fleet.fleet_id, question.question)
        if wagons.height:
            with st.expander(view.markdown("questions.wagons")):
                tables.table(view, questioned_table(wagons.drop("doubt")), key=str(question.question), is_titled=False)
        if may_write:
            coverage_forms.answer(view, question, wagons["wagon"].to_list())
if may_write and any(question.wagons for question in found.open_questions):
    coverage_forms.answer_with_sheet(view, found)

if found.files:
    tables.table(view, statements_table(found.files))
    if may_write:
        coverage_forms.correct(view, found)
if found.entries:
    tables.table(view, entries_table(found))
    if may_write:
        coverage_forms.undo(view, found)

with view.refusals():
    covered = view.ask(coverage, view.selection)
    report = coverage_report(covered)
    st.subheader(view.markdown("coverage.table"), anchor=False)
    show.headline(view, replace(report, tone="plain"))
    if covered.cells.height:
        show.chart(view, "coverage.table", coverage_map(view, covered), Message("coverage.caption"), is_titled=False)
        with st.expander(view.markdown("overview.tables")):
            tables.table(view, coverage_table(covered), notes=report.sources, is_titled=False)
    show.notices(view, [notice for notice in report.notices if not notice.key.startswith("questions.")])
show.method(view, "statements.method")
