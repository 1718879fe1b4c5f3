"""Wagons by their wheels, with the ranking's trial on the fleet's own past."""

from functools import partial

import streamlit as st

from dashboard import controls, show, tables
from dashboard.view import current_view
from pipelines.analyses.fleet.wheels import MOST_MONTHS, WheelQuestion, wheel_outlook
from pipelines.messages import Message
from pipelines.reports.fleet.wheels import backtest_report, watch_table, wheels_report

view = current_view()
top = st.container()
with st.columns(4)[0]:
    months = controls.months_ahead(view, "work_months", MOST_MONTHS)
outlook = view.ask_by_wagon(wheel_outlook, WheelQuestion(view.selection, months, view.settings.wheels))
report, tried = wheels_report(outlook), backtest_report(outlook)
with top:
    show.answer(view, report)
if outlook.rows.height:
    show.headline(view, tried)
    notes = [report.headline, *report.details, tried.headline, *report.sources]
    tables.by_pages(view, partial(watch_table, outlook), repr(outlook.watch), notes)
    show.link(view, "work", Message("page.title.work"), need="wheel")
    show.evidence(view, tried)
else:
    show.link(view, "upload", Message("page.title.upload"))
show.notices(view, report.notices)
show.method(view, "wheels.method", report.sources)
