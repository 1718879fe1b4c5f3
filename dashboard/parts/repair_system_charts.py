"""Repair cycles and their costs."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.view import View
from pipelines.analyses.parts.repair_system import RepairSystem
from pipelines.reports.parts.repair_system import STRUCTURE_NAME

MOST_STRUCTURES = 40
_REPAIR_MARKS = {
    "depot": (charts.BLUE, "circle", 10),
    "overhaul": (charts.ORANGE, "diamond", 15),
    "scrapping": (charts.VERMILION, "x", 13),
}


def timeline_chart(view: View, system: RepairSystem) -> go.Figure:
    chart = charts.figure(view, "chart.age", "", 260)
    for kind, (colour, symbol, size) in _REPAIR_MARKS.items():
        rows = system.timeline.filter(ends_in=kind)
        chart.add_scatter(
            x=rows["age_months"].to_list(),
            y=[charts.label(view, f"value.plan.{plan}") for plan in rows["plan"]],
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": size},
            name=charts.label(view, f"value.ends_in.{kind}"),
        )
    if system.worked_months:
        charts.add_level(chart, charts.label(view, "chart.now"), x=system.worked_months)
    return chart.update_xaxes(rangemode="tozero").update_yaxes(range=[1.6, -0.6])


def cost_by_structure_chart(view: View, system: RepairSystem) -> go.Figure:
    chart = charts.figure(view, "column.structure", "column.cost_rate", 360)
    rows = system.candidates.drop_nulls("cost_rate").with_row_index()
    rows = rows.sort(~pl.col("feasible"), "cost_rate").head(MOST_STRUCTURES).sort("index").with_columns(STRUCTURE_NAME)
    for is_feasible, colour, symbol in ((True, charts.BLUE, "circle"), (False, charts.GREY, "x-thin-open")):
        some = rows.filter(feasible=is_feasible)
        name = charts.label(view, "chart.feasible" if is_feasible else "chart.infeasible")
        chart.add_scatter(
            x=some["structure"].to_list(),
            y=some["cost_rate"].to_list(),
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 11},
            name=name,
        )
    return chart.update_xaxes(type="category", categoryarray=rows["structure"].to_list())
