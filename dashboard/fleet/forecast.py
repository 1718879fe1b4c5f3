"""What is coming: uncouplings, planned repairs and their cost."""

import streamlit as st

from dashboard import controls, show, tables
from dashboard.fleet.forecast_charts import repairs_chart, uncouplings_chart
from dashboard.view import current_view
from pipelines.analyses.fleet.forecast import (
    CONFIDENCE,
    REPAIRS,
    fleet_forecast,
    fleet_prices,
    repair_wagons,
    retiring_wagons,
)
from pipelines.messages import Message
from pipelines.operations.fleet.prices import set_prices
from pipelines.reports.fleet.forecast import forecast_report, forecast_workbook, retirements_table, wagons_table
from pipelines.reports.spreadsheets import report_bytes

view = current_view()
top = st.container()
left, right = st.columns([1, 2], vertical_alignment="bottom")
with left:
    months = controls.choice(
        view,
        "ahead",
        [12, *(ahead for ahead in range(1, 25) if ahead != 12)],
        lambda n: view.text("common.months", value=n),
    )
result, prices = view.ask(fleet_forecast, view.selection, months), view.ask(fleet_prices, view.selection.fleet)
report = forecast_report(result, prices)
with top:
    show.answer(view, report)
if report.figures:
    wagons = view.later(repair_wagons, view.selection, result.last_day)
    retiring = view.later(retiring_wagons, view.selection, result.last_day)
    with right:
        tables.download(
            view,
            "forecast.download",
            f"{view.text('page.title.forecast')}.xlsx",
            lambda: report_bytes(forecast_workbook(result, prices, wagons(), retiring()), view.language),
            "forecast",
        )
if view.visitor.may_write:
    with st.expander(view.markdown("forecast.table.prices")), st.form("prices", border=False), view.refusals():
        st.caption(view.markdown("forecast.prices_help"))
        stored = dict.fromkeys(REPAIRS) | dict(prices.select("repair", "price").iter_rows())
        given = controls.fields(view, stored, "forecast.price", f"prices:{view.selection.fleet}:{stored}")
        if controls.sent(view, "forecast.save_prices"):
            set_prices(view.warehouse, view.selection.fleet, given, view.visitor.name)
            show.done(view, Message("forecast.prices_saved"))
if result.uncouplings:
    caption = Message("forecast.uncouplings_help", confidence=CONFIDENCE)
    show.chart(view, "forecast.chart.uncouplings", uncouplings_chart(view, result), caption)
if result.planned_repairs:
    show.chart(view, "forecast.chart.repairs", repairs_chart(view, result))
for table in report.tables:
    tables.table(view, table, notes=report.sources)
if result.planned_repairs:
    tables.paged(view, wagons_table, repair_wagons, view.selection, result.last_day, notes=report.sources)
    st.caption(view.markdown("forecast.wagons_help"))
if result.retirements:
    tables.paged(view, retirements_table, retiring_wagons, view.selection, result.last_day, notes=report.sources)
show.notices(view, report.notices)
show.method(view, "forecast.method", report.sources)
