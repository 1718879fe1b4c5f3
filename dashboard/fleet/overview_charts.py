"""Trends, the Pareto chart, and rates by group."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.parts.compare_charts import MOST_GROUPS, intervals_by_group
from dashboard.view import View
from pipelines.messages import format_value


def trend_chart(view: View, rows: pl.DataFrame, name: str) -> go.Figure:
    chart = charts.figure(view, "column.month", f"overview.axis.{name}", 330)
    rows = rows.filter(pl.col("month_to") >= pl.col("month_to").filter(pl.col(name).is_not_null()).min())
    months = rows["month_to"].dt.offset_by("-14d").dt.month_start()  # The calendar month that holds its middle.
    values = rows[name] * (100 if name.endswith("share") else 1)
    chart.add_scatter(x=months.to_list(), y=values.to_list(), mode="lines+markers", line_color=charts.BLUE)
    charts.use_dates(view, chart)
    return chart.update_yaxes(rangemode="normal" if name == "availability_share" else "tozero")


def pareto_chart(view: View, rows: pl.DataFrame) -> go.Figure:
    chart, names = (
        charts.figure(view, "", "overview.axis.share", 330),
        [charts.label(view, f"value.part.{part}") for part in rows["part"]],
    )
    counts = [format_value(count, view.language) for count in rows["uncouplings"]]
    chart.add_bar(
        x=names,
        y=(100 * rows["share"]).to_list(),
        text=counts,
        textposition="outside",
        marker_color=charts.BLUE,
        name=charts.label(view, "column.uncouplings"),
    )
    line = {"mode": "lines+markers", "line_color": charts.ORANGE, "name": charts.label(view, "column.cumulative_share")}
    chart.add_scatter(x=names, y=(100 * rows["cumulative_share"]).to_list(), **line)
    return chart.update_yaxes(range=[0, 112])


def ratios_chart(view: View, rows: pl.DataFrame, by: str) -> go.Figure:
    # The headline names the groups that stand out, so those keep their places first.
    rows = rows.drop_nulls("ratio").filter((pl.col("standing") == "alike").rank("ordinal") <= MOST_GROUPS)
    shown = rows.select("standing", value="ratio", lower="ratio_lower", upper="ratio_upper")
    chart = intervals_by_group(
        view, [str(name) for name in rows[by]], shown, "overview.axis.ratio", ("chart.as_peers", 1)
    )
    widest = shown.select(pl.min_horizontal(pl.max("upper"), 2 * pl.max("value")).clip(1.2)).item()
    return chart.update_xaxes(range=[0.9 * shown.select(pl.min("lower").clip(upper_bound=0.9)).item(), 1.05 * widest])
