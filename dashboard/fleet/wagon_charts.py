"""A wagon's timeline, and its flanges."""

import datetime as dt

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.markup import for_plotly
from dashboard.view import View
from pipelines.analyses.fleet.wagon import WagonCard
from pipelines.intake.kinds import WHEEL_PLACES
from pipelines.messages import Message

_MARGIN = dt.timedelta(days=7)
_EVENT_MARKS = {
    "planned": (charts.BLUE, "square"),
    "accounted": (charts.VERMILION, "diamond"),
    "not_accounted": (charts.GREY, "circle"),
    "unclassified": (charts.ORANGE, "triangle-up"),
    "not_done": (charts.BLUE, "square-open"),
}


def timeline_chart(view: View, card: WagonCard) -> go.Figure:
    chart = charts.figure(view, "column.made_on", "", 250)
    is_planned = pl.col("repair_kind").is_in(["planned", "depot", "overhaul"])
    planned = (
        pl.when(pl.col("progress").is_in(["waiting", "cancelled"]))
        .then(pl.lit("not_done"))
        .otherwise(pl.lit("planned"))
    )
    events = card.events.with_columns(mark=pl.when(is_planned).then(planned).otherwise("status"))
    for index, (mark, (colour, symbol)) in enumerate(_EVENT_MARKS.items()):
        if (rows := events.filter(mark=mark)).height:
            chart.add_scatter(
                x=rows["event_date"].to_list(),
                y=[(1, 0, -1, 0, 1)[index]] * rows.height,
                mode="markers",
                marker={"color": colour, "symbol": symbol, "size": 13},
                name=charts.label(view, f"wagon.mark.{mark}"),
                hovertext=[for_plotly(text[:120]) for text in rows["wording"]],
                hoverinfo="x+text",
            )
    for index, (first, last) in enumerate(card.spans):
        name = charts.label(view, "wagon.mark.covered")
        shade = {"fillcolor": charts.BAND, "line_width": 0, "layer": "below", "name": name, "showlegend": not index}
        chart.add_vrect(first.isoformat(), last.isoformat(), **shade)
    ends = {
        "built": (card.facts["build_date"], charts.GREEN),
        "due": (None if isinstance(card.due, Message) else card.due["due_date"], charts.PURPLE),
    }
    for name, (date, colour) in ends.items():
        if date:
            chart.add_scatter(
                x=[date, date],
                y=[-1.6, 1.6],
                mode="lines",
                line={"color": colour, "dash": "dash" if name == "due" else "solid"},
                name=charts.label(view, f"wagon.mark.{name}"),
                hoverinfo="x",
            )
    charts.use_dates(view, chart, has_days=True)
    return chart.update_yaxes(showticklabels=False, showgrid=False, zeroline=False).update_layout(showlegend=True)


def flanges_chart(view: View, card: WagonCard) -> go.Figure:
    """A colour for each axle; the right wheel's line is dotted. Upright lines are the stops since the first reading."""
    chart, dates = charts.figure(view, "column.read_on", "wagon.axis.flange", 380), card.readings["read_on"].to_list()
    for number, place in enumerate(WHEEL_PLACES):
        line = {"color": charts.SERIES[number // 2], "dash": "dot" if number % 2 else "solid"}
        sizes, name = card.readings[f"flange_{place}"].to_list(), charts.label(view, f"value.wheel.{place}")
        chart.add_scatter(x=dates, y=sizes, mode="lines+markers", line=line, name=name, connectgaps=True)
    charts.add_level(chart, charts.label(view, "wagon.mark.limit"), y=card.flange_limit_mm, colour=charts.VERMILION)
    is_planned = pl.col("repair_kind").is_in(["planned", "depot", "overhaul"]).fill_null(value=False)
    is_by_month = pl.col("date_precision").eq_missing("month")
    stops = card.events.select(
        day=pl.when(is_by_month).then(pl.col("event_date").dt.offset_by("15d")).otherwise("event_date"),
        mark=pl.when(is_planned).then(pl.lit("planned")).otherwise(pl.lit("uncoupling")),
    ).filter(pl.col("day") >= dates[0])
    for day, mark, is_first in (
        stops.unique(maintain_order=True).with_columns(is_first=pl.col("mark").is_first_distinct()).rows()
    ):
        line = {"color": charts.BLUE if mark == "planned" else charts.GREY}
        chart.add_vline(day.isoformat(), line=line, name=charts.label(view, f"wagon.mark.{mark}"), showlegend=is_first)
    charts.use_dates(view, chart, has_days=True)
    shown = [dates[0] - _MARGIN, card.scope.as_of + _MARGIN]
    return chart.update_xaxes(tickformat=chart.layout.xaxis.hoverformat, range=shown)
