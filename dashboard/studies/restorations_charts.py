"""Counts as bars."""

import plotly.graph_objects as go

from dashboard import charts
from dashboard.markup import for_plotly
from dashboard.view import View


def bars_chart(
    view: View, names: list[str], values: list[float], x_title: str, texts: list[str] | None = None
) -> go.Figure:
    """The first is drawn at the top."""
    chart = charts.figure(view, x_title, "", 110 + 30 * len(names))
    chart.add_bar(
        x=values,
        y=[for_plotly(name) for name in names],
        orientation="h",
        marker_color=charts.BLUE,
        text=texts,
        textposition="outside",
        cliponaxis=False,
    )
    return chart.update_yaxes(type="category", autorange="reversed").update_layout(margin_r=90)
