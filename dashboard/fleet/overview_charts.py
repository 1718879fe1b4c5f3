"""Trends, the Pareto chart, rates by group, and a wagon's timeline."""

import plotly.graph_objects as go
import polars as pl

from dashboard import chart as base
from dashboard.markup import for_plotly
from dashboard.parts.compare_charts import MOST_GROUPS, intervals_by_group
from dashboard.view import View
from pipelines.analyses.fleet.wagon import WagonCard
from pipelines.messages import Message, format_value

_EVENT_MARKS = {
    "planned": (base.BLUE, "square"),
    "accounted": (base.VERMILION, "diamond"),
    "not_accounted": (base.GREY, "circle"),
    "unclassified": (base.ORANGE, "triangle-up"),
    "not_done": (base.BLUE, "square-open"),
}


def trend(view: View, rows: pl.DataFrame, name: str) -> go.Figure:
    chart = base.figure(view, "column.month", f"overview.axis.{name}", 330)
    values = rows[name] * (100 if name.endswith("share") else 1)
    chart.add_scatter(x=rows["month_to"].to_list(), y=values.to_list(), mode="lines+markers", line_color=base.BLUE)
    base.use_dates(view, chart)
    return chart.update_yaxes(rangemode="normal" if name == "availability_share" else "tozero")


def pareto(view: View, rows: pl.DataFrame) -> go.Figure:
    chart, names = (
        base.figure(view, "", "overview.axis.share", 330),
        [base.label(view, f"value.part.{part}") for part in rows["part"]],
    )
    counts = [format_value(count, view.language) for count in rows["uncouplings"]]
    chart.add_bar(
        x=names,
        y=(100 * rows["share"]).to_list(),
        text=counts,
        textposition="outside",
        marker_color=base.BLUE,
        name=base.label(view, "column.uncouplings"),
    )
    line = {"mode": "lines+markers", "line_color": base.ORANGE, "name": base.label(view, "column.cumulative_share")}
    chart.add_scatter(x=names, y=(100 * rows["cumulative_share"]).to_list(), **line)
    return chart.update_yaxes(range=[0, 112])


def rates(view: View, rows: pl.DataFrame, by: str) -> go.Figure:
    rows, scale = rows.head(MOST_GROUPS), 100 if by == "depot" else 1
    shown = rows.select("standing", (pl.col("rate") * scale).alias("value"), pl.col("lower", "upper") * scale)
    axis = "overview.axis.repeat_share" if by == "depot" else "overview.axis.per_wagon_year"
    return intervals_by_group(
        view, [str(name) for name in rows[by]], shown, axis, ("overview.whole_fleet", scale * rows["overall"][0])
    )


def timeline(view: View, card: WagonCard) -> go.Figure:
    chart = base.figure(view, "column.made_on", "", 250)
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
                name=base.label(view, f"wagon.mark.{mark}"),
                hovertext=[for_plotly(text[:120]) for text in rows["wording"]],
                hoverinfo="x+text",
            )
    for index, (first, last) in enumerate(card.spans):
        name = base.label(view, "wagon.mark.covered")
        shade = {"fillcolor": base.BAND, "line_width": 0, "layer": "below", "name": name, "showlegend": not index}
        chart.add_vrect(first.isoformat(), last.isoformat(), **shade)
    ends = {
        "built": (card.facts["build_date"], base.GREEN),
        "due": (None if isinstance(card.due, Message) else card.due["due_date"], base.PURPLE),
    }
    for name, (date, colour) in ends.items():
        if date:
            chart.add_scatter(
                x=[date, date],
                y=[-1.6, 1.6],
                mode="lines",
                line={"color": colour, "dash": "dash" if name == "due" else "solid"},
                name=base.label(view, f"wagon.mark.{name}"),
                hoverinfo="x",
            )
    base.use_dates(view, chart, has_days=True)
    return chart.update_yaxes(showticklabels=False, showgrid=False, zeroline=False).update_layout(showlegend=True)
