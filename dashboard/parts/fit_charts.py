"""A fit on probability paper, and its survival curve."""

import numpy as np
import plotly.graph_objects as go
import polars as pl

from dashboard import charts
from dashboard.view import View
from pipelines.analyses.parts.fit import FitResult
from pipelines.messages import format_value

_PAPER_TICKS = (1e-6, 1e-5, 1e-4, 3e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.6, 0.9, 0.99)


def _fit_chart(view: View, result: FitResult, y_title: str, scale: pl.Expr, observed: str) -> go.Figure:
    """`scale` turns the column `share`, the share failed, into the height on this chart."""
    chart = charts.figure(view, "chart.time" if result.sample.unit == "table" else "chart.age", y_title)

    def heights(rows: pl.DataFrame, name: str) -> list[float]:
        return rows.select(share=pl.col(name).cast(pl.Float64)).select(scale).to_series().to_list()

    curve, time = result.curve, result.curve["time"].to_list()
    band = charts.label(view, "chart.bounds", confidence=result.question.confidence)
    charts.add_band(chart, time, heights(curve, "lower"), heights(curve, "upper"), band)
    if result.scale.value is not None:
        chart.add_scatter(
            x=time,
            y=heights(curve, "fitted"),
            mode="lines",
            line_color=charts.BLUE,
            name=charts.label(view, "chart.weibull"),
        )
    chart.add_scatter(
        x=result.points["time"].to_list(),
        y=heights(result.points, observed),
        mode="markers",
        marker={"color": charts.VERMILION, "size": 6},
        name=charts.label(view, "chart.observed"),
    )
    return chart


def probability_plot_chart(view: View, result: FitResult) -> go.Figure:
    """Weibull paper: the logarithm of age against the logarithm of the cumulative hazard."""
    share = pl.col("share").clip(1e-9, 1 - 1e-9)
    chart = _fit_chart(view, result, "chart.failed_share", -(-share).log1p(), "position")
    shown = np.clip([*result.points["position"], result.curve["upper"][-1]], 1e-9, 0.999)
    chart.update_xaxes(type="log", dtick="D2", minorloglabels="complete")
    chart.update_yaxes(
        type="log",
        range=np.log10(-np.log1p(-np.array([shown.min(), shown.max()])) * [0.2, 1.5]).tolist(),
        tickvals=(-np.log1p(-np.array(_PAPER_TICKS))).tolist(),
        ticktext=[format_value(100 * tick, view.language) for tick in _PAPER_TICKS],
    )
    return chart.update_traces(hoverinfo="skip")


def survival_chart(view: View, result: FitResult) -> go.Figure:
    chart = _fit_chart(view, result, "chart.survival", 100 * (1 - pl.col("share")), "observed")
    return chart.update_xaxes(rangemode="tozero").update_yaxes(hoverformat=".2f")
