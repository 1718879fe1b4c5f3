"""Each cohort's share that reaches the requirement, against γ."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.markup import for_plotly
from dashboard.view import View
from pipelines.analyses.gamma.cohorts import Cohorts

_STYLES = {
    "conforms": (charts.BLUE, "circle"),
    "does_not_conform": (charts.VERMILION, "diamond"),
    "in_progress": (charts.GREY, "square"),
    "needs_review": (charts.ORANGE, "triangle-up"),
    "undecided": (charts.PURPLE, "triangle-down"),
}


def shares_chart(view: View, result: Cohorts) -> go.Figure:
    chart = charts.figure(view, f"column.{result.by}", "cohorts.axis", 380)
    rows = result.groups.with_row_index().with_columns(pl.col("share", "share_lower", "share_upper") * 100)
    for verdict, (colour, symbol) in _STYLES.items():
        if (some := rows.filter(verdict=verdict).drop_nulls("share")).height:
            symbols = [symbol if time is None else f"{symbol}-open" for time in some["share_so_far"]]
            chart.add_scatter(
                x=some["index"].to_list(),
                y=some["share"].to_list(),
                error_y={
                    "array": (some["share_upper"] - some["share"]).to_list(),
                    "arrayminus": (some["share"] - some["share_lower"]).to_list(),
                },
                mode="markers",
                marker={"color": colour, "symbol": symbols, "size": 11},
                name=charts.label(view, f"value.verdict.{verdict}"),
                hoverinfo="y",
            )
    gamma = result.question.gamma_pct
    charts.add_level(chart, charts.label(view, "cohorts.gamma_line", gamma=gamma), y=gamma, colour=charts.ORANGE)
    names = [for_plotly(str(name)[:40]) for name in rows[result.by]]
    least = min([gamma, *rows["share_lower"].drop_nulls()])
    chart.update_yaxes(range=[least - 0.1 * (100 - least) - 1, 100 + 0.06 * (100 - least)])
    return chart.update_xaxes(
        tickvals=list(range(rows.height)), ticktext=names, zeroline=False, range=[-0.5, rows.height - 0.5]
    )
