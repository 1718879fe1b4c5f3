"""Wear against operating time."""

import plotly.graph_objects as go

from dashboard import charts
from dashboard.markup import for_plotly
from dashboard.view import View
from pipelines.analyses.studies.wear import Wear


def wear_chart(view: View, result: Wear, group: str) -> go.Figure:
    chart, rows = (
        charts.figure(view, f"chart.operating_{result.basis}", "column.size_mm"),
        result.measurements.filter(part_group=group),
    )
    chart.add_scatter(
        x=rows["time"].to_list(),
        y=rows["size_mm"].to_list(),
        mode="markers",
        marker_color=charts.BLUE,
        name=charts.label(view, "chart.measured"),
        hovertext=[
            for_plotly(f"{wagon} · {location}") for wagon, location in rows.select("wagon", "location").iter_rows()
        ],
    )
    if result.checkpoints.height and (points := result.checkpoints.filter(part_group=group)).height:
        marker = {"color": charts.ORANGE, "symbol": "diamond", "size": 13}
        chart.add_scatter(
            x=points["time"].to_list(),
            y=points["allowed_mm"].to_list(),
            mode="markers",
            marker=marker,
            name=charts.label(view, "chart.checkpoints"),
        )
    charts.add_level(chart, charts.label(view, "chart.limit"), y=rows["limit_mm"][-1], colour=charts.VERMILION)
    charts.add_level(chart, charts.label(view, "chart.next_inspection"), x=result.next_inspection, dash="dot")
    return chart.update_xaxes(rangemode="tozero")
