"""Observed failures beside those that a law expects."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.view import View


def histogram_chart(view: View, counts: pl.DataFrame, x_title: str, law: str) -> go.Figure:
    chart = charts.figure(view, x_title, "chart.failures", 340)
    width = counts["bin_to"][0] - counts["bin_from"][0]
    middles = (counts["bin_from"] + width / 2).to_list()
    chart.add_bar(
        x=middles, y=counts["observed"].to_list(), marker_color=charts.SKY, name=charts.label(view, "chart.observed")
    )
    name = charts.label(view, "chart.expected", law=view.text(f"value.law.{law}"))
    chart.add_scatter(
        x=middles, y=counts["expected"].to_list(), mode="lines+markers", line_color=charts.VERMILION, name=name
    )
    return chart.update_layout(bargap=0.05)
