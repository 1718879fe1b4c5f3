"""Groups, each with its bounds."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.markup import for_plotly
from dashboard.view import View
from pipelines.analyses.parts.compare import Comparison
from pipelines.reports.parts.compare import row_name

MOST_GROUPS = 20
_STYLES = {"worse": (charts.VERMILION, "diamond"), "alike": (charts.GREY, "circle"), "better": (charts.BLUE, "square")}


def intervals_by_group(
    view: View, names: list[str], rows: pl.DataFrame, x_title: str, level: tuple[str, float]
) -> go.Figure:
    """`rows` has `value`, `lower`, `upper` and `standing`; the first is drawn at the top."""
    chart = charts.figure(view, x_title, "", 140 + 24 * rows.height)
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
                name=charts.label(view, f"value.standing.{standing}"),
                hoverinfo="x",
            )
    charts.add_level(chart, charts.label(view, level[0]), x=level[1])
    ticks = {"tickvals": list(range(rows.height)), "ticktext": [for_plotly(name[:60]) for name in names]}
    return chart.update_yaxes(range=[rows.height - 0.5, -0.5], zeroline=False, showgrid=False, **ticks)


def ratios_chart(view: View, comparison: Comparison) -> go.Figure:
    rows = comparison.groups.drop_nulls("ratio").head(MOST_GROUPS)
    names = [row_name(comparison, row).text(view.language) for row in rows.iter_rows(named=True)]
    shown = rows.select("standing", value="ratio", lower="ratio_lower", upper="ratio_upper")
    chart = intervals_by_group(view, names, shown, "chart.ratio", ("chart.as_peers", 1))
    return chart.update_xaxes(range=[0, shown.select(1.6 * pl.col("value").max()).item() or 2])
