"""A wagon's card."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard import controls, show, tables
from dashboard.fleet.wagon_charts import timeline_chart
from dashboard.view import current_view
from pipelines.analyses.fleet.wagon import flagged_wagons, wagon_card
from pipelines.analyses.paging import Window
from pipelines.analyses.parts.due import DueQuestion
from pipelines.analyses.parts.due_plan import list_sizes, work_plan
from pipelines.analyses.parts.laws import laws_or_why_not
from pipelines.messages import Message
from pipelines.reports.fleet.wagon import wagon_report
from pipelines.reports.parts.due import due_table
from pipelines.reports.report import Table

view = current_view()
columns = st.columns(4)
with columns[0]:
    typed = controls.text(view, "wagon")
with columns[1]:
    risk = controls.share(view, "risk", 1, 0.1)
if not typed:
    st.info(view.markdown("wagon.type_a_number"))
    if view.ask(flagged_wagons, view.selection, Window(1)).total:
        tables.paged(view, partial(Table.of, Message("wagon.flagged")), flagged_wagons, view.selection)
    with view.refusals():
        plan = view.ask_by_wagon(work_plan, DueQuestion(view.selection, risk))
        listing = next(name for name, size in list_sizes(plan).items() if size)
        tables.table(view, replace(due_table(plan, listing, Window(15)), total=None))
        show.link(view, "due", Message("page.title.due"))
else:
    card = view.ask(wagon_card, view.selection, typed, view.ask(laws_or_why_not, view.selection), risk)
    report = wagon_report(card)
    show.answer(view, report)
    if card.events.height or card.facts["build_date"]:
        show.chart(view, "wagon.timeline", timeline_chart(view, card))
    for table in report.tables:
        tables.table(view, table, notes=report.sources)
    show.notices(view, report.notices)
    if view.visitor.may_write:
        show.link(view, "review", Message("page.decide_event"), wagon=card.facts["wagon"])
    show.method(view, "wagon.method", report.sources)
