"""What is known of which wagons, for which years."""

import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.view import View
from pipelines.analyses.records.coverage import Coverage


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
