"""Wear, the confidence interval, and shares by name."""

import plotly.graph_objects as go

from dashboard import chart as base
from dashboard.markup import for_plotly
from dashboard.view import View
from pipelines.analyses.studies.interval import IntervalResult
from pipelines.analyses.studies.wear import Wear
from pipelines.reports.studies.interval import quantity_name, unit_of


def wear(view: View, result: Wear, group: str) -> go.Figure:
    chart, rows = (
        base.figure(view, f"chart.operating_{result.basis}", "column.size_mm"),
        result.measurements.filter(part_group=group),
    )
    chart.add_scatter(
        x=rows["time"].to_list(),
        y=rows["size_mm"].to_list(),
        mode="markers",
        marker_color=base.BLUE,
        name=base.label(view, "chart.measured"),
        hovertext=[
            for_plotly(f"{wagon} · {location}") for wagon, location in rows.select("wagon", "location").iter_rows()
        ],
    )
    if result.checkpoints.height and (points := result.checkpoints.filter(part_group=group)).height:
        marker = {"color": base.ORANGE, "symbol": "diamond", "size": 13}
        chart.add_scatter(
            x=points["time"].to_list(),
            y=points["allowed_mm"].to_list(),
            mode="markers",
            marker=marker,
            name=base.label(view, "chart.checkpoints"),
        )
    base.add_level(chart, base.label(view, "chart.limit"), y=rows["limit_mm"][-1], colour=base.VERMILION)
    base.add_level(chart, base.label(view, "chart.next_inspection"), x=result.next_inspection, dash="dot")
    return chart.update_xaxes(rangemode="tozero")


def interval(view: View, result: IntervalResult) -> go.Figure:
    found, levels, unit = result.interval, result.levels, unit_of(result, result.question.quantity)
    marks = [
        value for value in (found.lower, found.upper, *(vars(levels).values() if levels else ())) if value is not None
    ]
    margin = 0.25 * (max(marks) - min(marks)) or 0.25 * max(marks) or 1
    far = min(max(marks) + margin, 1 if unit == "share" else float("inf"))
    chart = base.figure(view, "", "", 220)
    chart.add_scatter(
        x=[found.lower, found.upper or far],
        y=[0, 0],
        mode="lines",
        line={"color": base.SKY, "width": 18},
        name=base.label(view, "chart.interval_found"),
    )
    if found.estimate is not None:
        chart.add_scatter(
            x=[found.estimate],
            y=[0],
            mode="markers",
            marker={"color": base.BLUE, "size": 15},
            name=base.label(view, "column.value"),
        )
    if levels and levels.low < levels.high:
        base.add_level(chart, base.label(view, "control.low"), x=levels.low, colour=base.VERMILION)
        base.add_level(chart, base.label(view, "control.high"), x=levels.high, colour=base.GREEN, dash="dot")
    elif levels:
        base.add_level(chart, base.label(view, "chart.requirement"), x=levels.low, colour=base.VERMILION)
    title = base.label(
        view,
        "chart.with_unit",
        name=quantity_name(result, result.question.quantity),
        unit=view.text(f"interval.unit.{unit}"),
    )
    chart.update_xaxes(title=title, range=[max(0, min(marks) - margin), far])
    return chart.update_yaxes(showticklabels=False, showgrid=False, zeroline=False)


def bars(view: View, names: list[str], values: list[float], x_title: str, texts: list[str] | None = None) -> go.Figure:
    """The first is drawn at the top."""
    chart = base.figure(view, x_title, "", 110 + 30 * len(names))
    chart.add_bar(
        x=values,
        y=[for_plotly(name) for name in names],
        orientation="h",
        marker_color=base.BLUE,
        text=texts,
        textposition="outside",
        cliponaxis=False,
    )
    return chart.update_yaxes(type="category", autorange="reversed").update_layout(margin_r=90)
