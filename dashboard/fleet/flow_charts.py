"""One repair period, and the enlarged repair."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.view import View
from pipelines.analyses.fleet.flow import Period

_MOST_MARKS = 200


def period_chart(view: View, picture: Period) -> go.Figure:
    chart = charts.figure(view, f"chart.operating_{picture.basis}", "", 210)
    marks = [picture.first + step * picture.between for step in range(min(picture.later_failures + 1, _MOST_MARKS))]
    marker = {"color": charts.VERMILION, "symbol": "triangle-down", "size": 15}
    chart.add_scatter(
        x=marks,
        y=[0] * len(marks),
        mode="markers",
        marker=marker,
        name=charts.label(view, "chart.uncoupling"),
        showlegend=True,
    )
    charts.add_level(
        chart, charts.label(view, "chart.planned_repair"), x=picture.length, colour=charts.BLUE, dash="solid"
    )
    if picture.enlarged_repair_km:
        charts.add_level(
            chart, charts.label(view, "chart.enlarged_repair"), x=picture.enlarged_repair_km, colour=charts.ORANGE
        )
    return chart.update_xaxes(range=[0, 1.03 * picture.length]).update_yaxes(showticklabels=False, showgrid=False)


def enlarged_repair_chart(view: View, picture: Period, curve: pl.DataFrame) -> go.Figure:
    chart = charts.figure(view, "chart.between_km", "chart.enlarged_repair_km", 320)
    chart.add_scatter(
        x=curve["between_km"].to_list(), y=curve["enlarged_repair_km"].to_list(), mode="lines", line_color=charts.BLUE
    )
    chart.add_scatter(
        x=[picture.between], y=[picture.enlarged_repair_km], mode="markers", marker={"color": charts.ORANGE, "size": 12}
    )
    return chart.update_layout(showlegend=False)
