"""Intervals between diagnostics, and residual life, against age."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.view import View
from pipelines.analyses.parts.schedule import Schedule


def intervals_chart(view: View, schedule: Schedule) -> go.Figure:
    chart, steps = charts.figure(view, "chart.age", "chart.interval"), schedule.steps
    lines = {
        "interval": (charts.BLUE, "solid"),
        "lower": (charts.SKY, "dot"),
        "wagon_interval": (charts.ORANGE, "dash"),
    }
    for name, (colour, dash) in lines.items():
        if steps[name].is_not_null().any():
            chart.add_scatter(
                x=steps["age"].to_list(),
                y=steps[name].to_list(),
                mode="lines+markers" if name == "interval" else "lines",
                line={"color": colour, "dash": dash},
                name=charts.label(view, f"chart.schedule_{name}"),
            )
    if (beyond := steps.filter("is_beyond_data")).height:
        shade = {"fillcolor": charts.GREY, "opacity": 0.13, "line_width": 0, "showlegend": True}
        chart.add_vrect(beyond["age"][0], steps["age"][-1], name=charts.label(view, "column.is_beyond_data"), **shade)
    return chart.update_yaxes(rangemode="tozero")


def residual_life_chart(view: View, lives: pl.DataFrame) -> go.Figure:
    chart = charts.figure(view, "chart.age", "column.residual_months", 430)
    for index, ((risk,), rows) in enumerate(lives.group_by("risk", maintain_order=True)):
        line = {"color": charts.SERIES[index], "dash": ("solid", "dash", "dot")[index % 3]}
        chart.add_scatter(
            x=rows["age_months"].to_list(),
            y=rows["residual_months"].to_list(),
            line=line,
            name=charts.label(view, "common.share", value=risk),
        )
    return chart.update_layout(legend_title_text=charts.label(view, "chart.risk"))


def residual_surface_chart(view: View, lives: pl.DataFrame) -> go.Figure:
    rows = lives.group_by("risk", maintain_order=True).agg("age_months", "residual_months")
    chart = charts.figure(view, "", "", 430)
    chart.add_surface(
        x=rows["age_months"][0].to_list(),
        y=(100 * rows["risk"]).to_list(),
        z=rows["residual_months"].to_list(),
        colorscale="Cividis",
        showscale=False,
    )
    titles = {"xaxis": "chart.age", "yaxis": "control.fit_risk", "zaxis": "column.residual_months"}
    scene = {axis: {"title": charts.label(view, key)} for axis, key in titles.items()}
    return chart.update_layout(scene=scene | {"camera": {"eye": {"x": 1.6, "y": -1.6, "z": 0.6}}}, margin={"t": 0})
