"""Uncouplings and planned repairs to come, by month."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.view import View
from pipelines.analyses.fleet.forecast import FleetForecast

_NAMED_PARTS = 4


def _stacked(view: View, months: pl.Series, axis: str, stacks: dict[str, pl.Series]) -> go.Figure:
    """`stacks` are named by catalogue keys."""
    chart = charts.figure(view, "column.month", axis, 340)
    for key, heights in stacks.items():
        chart.add_bar(x=months.to_list(), y=heights.round(1).to_list(), name=charts.label(view, key))
    charts.use_dates(view, chart)
    return chart.update_layout(barmode="stack", showlegend=True).update_xaxes(dtick="M1" if len(months) <= 12 else "M2")


def uncouplings_chart(view: View, forecast: FleetForecast) -> go.Figure:
    months, *parts = forecast.parts_by_month
    stacks = {f"value.part.{part.name}": part for part in parts[:_NAMED_PARTS]}
    if rest := parts[_NAMED_PARTS:]:
        stacks["forecast.other_parts"] = pl.DataFrame(rest).sum_horizontal()
    chart, rows = _stacked(view, months, "column.uncouplings", stacks), forecast.months
    above, below = rows["upper"] - rows["uncouplings"], rows["uncouplings"] - rows["lower"]
    return chart.add_scatter(
        x=months.to_list(),
        y=rows["uncouplings"].round(1).to_list(),
        error_y={"array": above.to_list(), "arrayminus": below.to_list(), "color": charts.GREY},
        mode="markers",
        marker={"color": charts.GREY, "size": 3},
        name=charts.label(view, "column.uncouplings"),
        showlegend=False,
    )


def repairs_chart(view: View, forecast: FleetForecast) -> go.Figure:
    rows = forecast.months
    stacks = {
        "value.repair.depot": rows["planned_repairs"] - rows["overhauls"],
        "value.repair.overhaul": rows["overhauls"],
    }
    if not rows["overhauls"].count():
        stacks = {"column.planned_repairs": rows["planned_repairs"]}
    return _stacked(view, rows["month"], "column.planned_repairs", stacks)
