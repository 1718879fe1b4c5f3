"""The mean cumulative number of uncouplings."""

import plotly.graph_objects as go

from dashboard import charts
from dashboard.view import View
from pipelines.analyses.fleet.recurrence import CONFIDENCE, Recurrence


def mean_cumulative_chart(view: View, result: Recurrence) -> go.Figure:
    chart, curve = (
        charts.figure(view, "chart.age", "chart.uncouplings_a_wagon", 360),
        result.curve.to_dict(as_series=False),
    )
    charts.add_band(
        chart,
        curve["time"],
        curve["lower"],
        curve["upper"],
        charts.label(view, "chart.bounds", confidence=CONFIDENCE),
        "hv",
    )
    chart.add_scatter(
        x=curve["time"],
        y=curve["mean"],
        mode="lines",
        line={"color": charts.BLUE, "shape": "hv"},
        name=charts.label(view, "column.mean"),
    )
    return chart
