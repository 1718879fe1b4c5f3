"""What all charts share. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from typing import Any

import plotly.graph_objects as go

from dashboard.markup import for_plotly
from dashboard.view import View
from pipelines.messages import Message

BLUE, SKY, ORANGE, VERMILION, GREEN, PURPLE, GREY = (
    "#0072B2",
    "#56B4E9",
    "#E69F00",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#8C8C8C",
)
SERIES = (BLUE, ORANGE, GREEN, PURPLE, VERMILION, SKY)
BAND = "rgba(86, 180, 233, 0.28)"


def label(view: View, key: str, /, **values: Any) -> str:
    return Message(key, **values).text(view.language, for_plotly)


def figure(view: View, x_title: str, y_title: str, height: int = 400) -> go.Figure:
    """The titles are catalogue keys, and name the units."""
    digits = {"exponentformat": "none", "separatethousands": True, "hoverformat": ",.4~r"}
    return go.Figure(
        layout={
            "height": height,
            "margin": {"l": 10, "r": 20, "t": 30, "b": 10},
            "separators": ",\u00a0" if view.language == "ru" else ".,",
            "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.02, "x": 0, "traceorder": "normal"},
            "xaxis": {"title": label(view, x_title) if x_title else None, **digits},
            "yaxis": {"title": label(view, y_title) if y_title else None, **digits},
            "colorway": SERIES,
        }
    )


def add_band(chart: go.Figure, x: Any, lower: Any, upper: Any, name: str, shape: str = "linear") -> None:
    edge = {"x": x, "mode": "lines", "line": {"width": 0, "shape": shape}, "hoverinfo": "skip"}
    chart.add_scatter(y=lower, showlegend=False, **edge)
    chart.add_scatter(y=upper, fill="tonexty", fillcolor=BAND, name=name, **edge)


def add_level(
    chart: go.Figure,
    name: str,
    *,
    x: float | None = None,
    y: float | None = None,
    colour: str = GREY,
    dash: str = "dash",
) -> None:
    """A line across the chart, named in the legend."""
    line = {"line": {"color": colour, "dash": dash, "width": 2}, "name": name, "showlegend": True, "opacity": 1}
    if x is not None:
        chart.add_vline(x, **line)
    if y is not None:
        chart.add_hline(y, **line)


def use_dates(view: View, chart: go.Figure, *, has_days: bool = False) -> None:
    """Digits only: Plotly knows month names in English alone."""
    month, day = ("%m.%Y", "%d.%m.%Y") if view.language == "ru" else ("%Y-%m", "%Y-%m-%d")
    chart.update_xaxes(type="date", tickformat=month, hoverformat=day if has_days else month)
