"""A wagon's card."""

from dataclasses import replace

import polars as pl
import streamlit as st

from dashboard import controls, show, tables
from dashboard.fleet.wagon_charts import flanges_chart, timeline_chart
from dashboard.records.withdrawal_forms import withdraw_events
from dashboard.view import current_view
from pipelines.analyses.fleet.wagon import wagon_card
from pipelines.analyses.parts.laws import laws_or_why_not
from pipelines.messages import Message
from pipelines.reports.fleet.wagon import about_the_wagon, wagon_report

view = current_view()
columns = st.columns(4)
with columns[0]:
    typed = controls.text(view, "wagon")
with columns[1]:
    risk = controls.share(view, "risk", 1)
if not typed:
    st.info(view.markdown("wagon.type_a_number"))
    show.link(view, "work", Message("page.title.work"))
else:
    card = view.ask(wagon_card, view.selection, typed, view.ask(laws_or_why_not, view.selection), risk, view.settings)
    report = wagon_report(card)
    about = about_the_wagon(card)  # These facts call for no action, so they stand outside the coloured box.
    show.answer(view, replace(report, details=[detail for detail in report.details if detail not in about]))
    st.markdown(" ".join(map(view.markdown, about)))
    if card.events.height or card.facts["build_date"]:
        show.chart(view, "wagon.timeline", timeline_chart(view, card))
    if card.readings.height:
        show.chart(view, "wagon.flanges", flanges_chart(view, card))
    for table in report.tables:
        tables.table(view, table, notes=report.sources)
    show.notices(view, report.notices)
    if view.visitor.may_write:
        show.link(view, "review", Message("page.decide_event"), wagon=card.facts["wagon"])
        if card.events.height:
            withdraw_events(view, card.events.with_columns(wagon=pl.lit(card.facts["wagon"])), "card")
    show.method(view, "wagon.method", report.sources)
