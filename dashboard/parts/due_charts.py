"""Wagons coming due, by month."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.view import View


def workload_chart(view: View, months: pl.DataFrame) -> go.Figure:
    chart = charts.figure(view, "column.month", "chart.wagons_due", 320)
    stacks = {
        "own_stop": (pl.col("own_stops"), charts.VERMILION),
        "at_repair": (pl.col("wagons") - pl.col("own_stops"), charts.SKY),
    }
    for name, (wagons, colour) in stacks.items():
        heights, label = months.select(wagons).to_series().to_list(), charts.label(view, f"value.listing.{name}")
        chart.add_bar(x=months["month"].to_list(), y=heights, marker_color=colour, name=label)
    charts.use_dates(view, chart)
    return chart.update_layout(barmode="stack")
