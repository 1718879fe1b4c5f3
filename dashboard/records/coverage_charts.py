"""What is known of which wagons, for which years."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.markup import for_plotly
from dashboard.view import View
from pipelines.analyses.records.coverage import Coverage
from pipelines.analyses.records.statements import Bar
from pipelines.messages import Message

_COLOURS = {"all": charts.BLUE, "planned": charts.GREEN, "latest": charts.SKY, "question": charts.ORANGE}
_LONGEST_LABEL = 56  # A longer name would leave the bars no room.


def coverage_map(view: View, coverage: Coverage) -> go.Figure:
    """A cell is blank where the wagons did not exist yet."""
    month = "%m.%Y" if view.language == "ru" else "%Y-%m"
    is_one_year = pl.col("built_from") == pl.col("built_to")
    cells = coverage.cells.sort("first_day").select(
        "built_from",
        built=pl.when(is_one_year)
        .then(pl.format("{}", "built_from"))
        .otherwise(pl.format("{}–{}", "built_from", "built_to")),
        period=pl.col("first_day").dt.strftime(month if coverage.is_by_month else "%Y"),
        per_cent=100 * pl.col("covered_share"),
    )
    grid = cells.pivot("period", index=["built_from", "built"], values="per_cent").sort("built_from").drop("built_from")
    axis = "column.month" if coverage.is_by_month else "coverage.axis.year"
    chart = charts.figure(view, axis, "column.build_year", 130 + 36 * max(grid.height, 2))
    chart.add_heatmap(
        x=grid.columns[1:],
        y=grid["built"].to_list(),
        z=grid.drop("built").rows(),
        zmin=0,
        zmax=100,
        xgap=2,
        ygap=2,
        colorscale=[[0, "#DDDDDD"], [0.001, "#D5E9F5"], [1, charts.BLUE]],
        colorbar={"title": {"text": charts.label(view, "coverage.axis.share"), "side": "right"}, "thickness": 14},
        texttemplate="%{z:.0f}",
        hovertemplate="%{y}, %{x}: %{z:.0f} %<extra></extra>",
        hoverongaps=False,
    )
    return chart.update_xaxes(type="category", showgrid=False).update_yaxes(type="category", showgrid=False)


def statements_chart(view: View, bars: list[Bar]) -> go.Figure:
    """A line with marked ends, so that a single day shows too."""
    chart, named = charts.figure(view, "", "", 110 + 34 * len(bars)), set()
    labels = [bar.label.text(view.language) for bar in bars]
    for place, bar in enumerate(bars):
        colour, days = _COLOURS[bar.kind], Message("common.range", first=bar.first_day, last=bar.last_day)
        chart.add_scatter(
            x=[bar.first_day, bar.last_day],
            y=[place, place],
            mode="lines+markers",
            line={"color": colour, "width": 16},
            marker={"color": colour, "size": 16, "symbol": "line-ns", "line": {"color": colour, "width": 3}},
            name=charts.label(view, "questions.in_doubt" if bar.kind == "question" else f"value.covers.{bar.kind}"),
            showlegend=bar.kind not in named,
            legendgroup=bar.kind,
            hovertemplate=f"{days.text(view.language)}<extra></extra>",
        )
        named.add(bar.kind)
    charts.use_dates(view, chart, has_days=True)
    shown = [for_plotly(label if len(label) <= _LONGEST_LABEL else f"{label[:24]} … {label[-28:]}") for label in labels]
    return chart.update_yaxes(
        tickvals=list(range(len(bars))), ticktext=shown, range=[len(bars) - 0.5, -0.5], showgrid=False, zeroline=False
    )
