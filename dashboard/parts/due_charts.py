"""Wagons coming due, by month."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.view import View


def workload_chart(view: View, months: pl.DataFrame) -> go.Figure:
    chart = charts.figure(view, "column.month", "chart.wagons_due", 320)
    chart.add_bar(x=months["month"].to_list(), y=months["wagons"].to_list(), marker_color=charts.BLUE)
    charts.use_dates(view, chart)
    return chart
