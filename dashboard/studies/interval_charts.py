"""An interval against its levels."""

import plotly.graph_objects as go

from dashboard import charts
from dashboard.view import View
from pipelines.analyses.studies.interval import IntervalResult
from pipelines.reports.studies.interval import quantity_name, unit_of


def interval_chart(view: View, result: IntervalResult) -> go.Figure:
    found, levels, unit = result.interval, result.levels, unit_of(result, result.question.quantity)
    marks = [
        value for value in (found.lower, found.upper, *(vars(levels).values() if levels else ())) if value is not None
    ]
    margin = 0.25 * (max(marks) - min(marks)) or 0.25 * max(marks) or 1
    far = min(max(marks) + margin, 1 if unit == "share" else float("inf"))
    chart = charts.figure(view, "", "", 220)
    chart.add_scatter(
        x=[found.lower, found.upper or far],
        y=[0, 0],
        mode="lines",
        line={"color": charts.SKY, "width": 18},
        name=charts.label(view, "chart.interval_found"),
    )
    if found.estimate is not None:
        chart.add_scatter(
            x=[found.estimate],
            y=[0],
            mode="markers",
            marker={"color": charts.BLUE, "size": 15},
            name=charts.label(view, "column.value"),
        )
    if levels and levels.low < levels.high:
        charts.add_level(chart, charts.label(view, "control.low"), x=levels.low, colour=charts.VERMILION)
        charts.add_level(chart, charts.label(view, "control.high"), x=levels.high, colour=charts.GREEN, dash="dot")
    elif levels:
        charts.add_level(chart, charts.label(view, "chart.requirement"), x=levels.low, colour=charts.VERMILION)
    title = charts.label(
        view,
        "chart.with_unit",
        name=quantity_name(result, result.question.quantity),
        unit=view.text(f"interval.unit.{unit}"),
    )
    chart.update_xaxes(title=title, range=[max(0, min(marks) - margin), far])
    return chart.update_yaxes(showticklabels=False, showgrid=False, zeroline=False)
