"""Observed against expected failures, and groups against their peers."""

import plotly.graph_objects as go
import polars as pl

from dashboard import chart as base
from dashboard.markup import for_plotly
from dashboard.view import View
from pipelines.analyses.parts.compare import Batches
from pipelines.reports.parts.check_fit import group_name

MOST_GROUPS = 20
_STYLES = {"worse": (base.VERMILION, "diamond"), "alike": (base.GREY, "circle"), "better": (base.BLUE, "square")}


def histogram(view: View, counts: pl.DataFrame, x_title: str, law: str) -> go.Figure:
    chart = base.figure(view, x_title, "chart.failures", 340)
    width = counts["bin_to"][0] - counts["bin_from"][0]
    middles = (counts["bin_from"] + width / 2).to_list()
    chart.add_bar(
        x=middles, y=counts["observed"].to_list(), marker_color=base.SKY, name=base.label(view, "chart.observed")
    )
    name = base.label(view, "chart.expected", law=view.text(f"value.law.{law}"))
    chart.add_scatter(
        x=middles, y=counts["expected"].to_list(), mode="lines+markers", line_color=base.VERMILION, name=name
    )
    return chart.update_layout(bargap=0.05)


def intervals_by_group(
    view: View, names: list[str], rows: pl.DataFrame, x_title: str, level: tuple[str, float]
) -> go.Figure:
    """`rows` has `value`, `lower`, `upper` and `standing`; the first is drawn at the top."""
    chart = base.figure(view, x_title, "", 140 + 24 * rows.height)
    for standing, (colour, symbol) in _STYLES.items():
        some = rows.with_row_index().filter(standing=standing)
        if some.height:
            chart.add_scatter(
                x=some["value"].to_list(),
                y=some["index"].to_list(),
                error_x={
                    "array": (some["upper"] - some["value"]).to_list(),
                    "arrayminus": (some["value"] - some["lower"]).to_list(),
                },
                mode="markers",
                marker={"color": colour, "symbol": symbol, "size": 10},
                name=base.label(view, f"value.standing.{standing}"),
                hoverinfo="x",
            )
    base.add_level(chart, base.label(view, level[0]), x=level[1])
    ticks = {"tickvals": list(range(rows.height)), "ticktext": [for_plotly(name[:60]) for name in names]}
    return chart.update_yaxes(range=[rows.height - 0.5, -0.5], zeroline=False, showgrid=False, **ticks)


def ratios(view: View, batches: Batches) -> go.Figure:
    rows = batches.groups.drop_nulls("ratio").head(MOST_GROUPS)
    names = [group_name(batches, row).text(view.language) for row in rows.iter_rows(named=True)]
    shown = rows.select("standing", value="ratio", lower="ratio_lower", upper="ratio_upper")
    chart = intervals_by_group(view, names, shown, "chart.ratio", ("chart.as_peers", 1))
    return chart.update_xaxes(range=[0, shown.select(1.6 * pl.col("value").max()).item() or 2])
