"""Workload, residual life, repair structures and the flow of uncouplings."""

import plotly.graph_objects as go
import polars as pl

from dashboard import chart as base
from dashboard.view import View
from pipelines.analyses.fleet.flow import Period
from pipelines.analyses.fleet.recurrence import CONFIDENCE, Recurrence
from pipelines.analyses.parts.repair_system import RepairSystem
from pipelines.reports.parts.repair_system import STRUCTURE_NAME

MOST_STRUCTURES = 40
_MOST_MARKS = 200
_REPAIR_MARKS = {
    "depot": (base.BLUE, "circle", 10),
    "overhaul": (base.ORANGE, "diamond", 15),
    "scrapping": (base.VERMILION, "x", 13),
}


def workload(view: View, months: pl.DataFrame) -> go.Figure:
    chart = base.figure(view, "column.month", "chart.wagons_due", 320)
    chart.add_bar(x=months["month"].to_list(), y=months["wagons"].to_list(), marker_color=base.BLUE)
    base.use_dates(view, chart)
    return chart


def residual_life(view: View, lives: pl.DataFrame) -> go.Figure:
    chart = base.figure(view, "chart.age", "column.residual_months", 430)
    for index, ((risk,), rows) in enumerate(lives.group_by("risk", maintain_order=True)):
        line = {"color": base.SERIES[index], "dash": ("solid", "dash", "dot")[index % 3]}
        chart.add_scatter(
            x=rows["age_months"].to_list(),
            y=rows["residual_months"].to_list(),
            line=line,
            name=base.label(view, "common.share", value=risk),
        )
    return chart.update_layout(legend_title_text=base.label(view, "chart.risk"))


def residual_surface(view: View, lives: pl.DataFrame) -> go.Figure:
    rows = lives.group_by("risk", maintain_order=True).agg("age_months", "residual_months")
    chart = base.figure(view, "", "", 430)
    chart.add_surface(
        x=rows["age_months"][0].to_list(),
        y=(100 * rows["risk"]).to_list(),
        z=rows["residual_months"].to_list(),
        colorscale="Cividis",
        showscale=False,
    )
    titles = {"xaxis": "chart.age", "yaxis": "control.fit_risk", "zaxis": "column.residual_months"}
    scene = {axis: {"title": base.label(view, key)} for axis, key in titles.items()}
    return chart.update_layout(scene=scene | {"camera": {"eye": {"x": 1.6, "y": -1.6, "z": 0.6}}}, margin={"t": 0})


def timeline(view: View, system: RepairSystem) -> go.Figure:
    chart = base.figure(view, "chart.age", "", 260)
    for kind, (colour, symbol, size) in _REPAIR_MARKS.items():
        rows = system.timeline.filter(ends_in=kind)
        chart.add_scatter(
            x=rows["age_months"].to_list(),
            y=[base.label(view, f"value.plan.{plan}") for plan in rows["plan"]],
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": size},
            name=base.label(view, f"value.ends_in.{kind}"),
        )
    if system.worked_months:
        base.add_level(chart, base.label(view, "chart.now"), x=system.worked_months)
    return chart.update_xaxes(rangemode="tozero").update_yaxes(range=[1.6, -0.6])


def cost_by_structure(view: View, system: RepairSystem) -> go.Figure:
    chart = base.figure(view, "column.structure", "column.cost_rate", 360)
    rows = system.candidates.drop_nulls("cost_rate").with_row_index()
    rows = rows.sort(~pl.col("feasible"), "cost_rate").head(MOST_STRUCTURES).sort("index").with_columns(STRUCTURE_NAME)
    for is_feasible, colour, symbol in ((True, base.BLUE, "circle"), (False, base.GREY, "x-thin-open")):
        some = rows.filter(feasible=is_feasible)
        name = base.label(view, "chart.feasible" if is_feasible else "chart.infeasible")
        chart.add_scatter(
            x=some["structure"].to_list(),
            y=some["cost_rate"].to_list(),
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 11},
            name=name,
        )
    return chart.update_xaxes(type="category", categoryarray=rows["structure"].to_list())


def period(view: View, picture: Period) -> go.Figure:
    chart = base.figure(view, f"chart.operating_{picture.basis}", "", 210)
    marks = [picture.first + step * picture.between for step in range(min(picture.later_failures + 1, _MOST_MARKS))]
    marker = {"color": base.VERMILION, "symbol": "triangle-down", "size": 15}
    chart.add_scatter(
        x=marks,
        y=[0] * len(marks),
        mode="markers",
        marker=marker,
        name=base.label(view, "chart.uncoupling"),
        showlegend=True,
    )
    base.add_level(chart, base.label(view, "chart.planned_repair"), x=picture.length, colour=base.BLUE, dash="solid")
    if picture.enlarged_repair_km:
        base.add_level(
            chart, base.label(view, "chart.enlarged_repair"), x=picture.enlarged_repair_km, colour=base.ORANGE
        )
    return chart.update_xaxes(range=[0, 1.03 * picture.length]).update_yaxes(showticklabels=False, showgrid=False)


def enlarged_repair(view: View, picture: Period, curve: pl.DataFrame) -> go.Figure:
    chart = base.figure(view, "chart.between_km", "chart.enlarged_repair_km", 320)
    chart.add_scatter(
        x=curve["between_km"].to_list(), y=curve["enlarged_repair_km"].to_list(), mode="lines", line_color=base.BLUE
    )
    chart.add_scatter(
        x=[picture.between], y=[picture.enlarged_repair_km], mode="markers", marker={"color": base.ORANGE, "size": 12}
    )
    return chart.update_layout(showlegend=False)


def mean_cumulative(view: View, result: Recurrence) -> go.Figure:
    chart, curve = (
        base.figure(view, "chart.age", "chart.uncouplings_a_wagon", 360),
        result.curve.to_dict(as_series=False),
    )
    base.add_band(
        chart,
        curve["time"],
        curve["lower"],
        curve["upper"],
        base.label(view, "chart.bounds", confidence=CONFIDENCE),
        "hv",
    )
    chart.add_scatter(
        x=curve["time"],
        y=curve["mean"],
        mode="lines",
        line={"color": base.BLUE, "shape": "hv"},
        name=base.label(view, "column.mean"),
    )
    return chart
