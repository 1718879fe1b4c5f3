"""The ranking, the fit and the schedule."""

import numpy as np
import plotly.graph_objects as go
import polars as pl

from dashboard import chart as base
from dashboard.markup import for_plotly
from dashboard.view import View
from pipelines.analyses.gamma.gamma import GammaResult
from pipelines.analyses.parts.fit import FitResult
from pipelines.analyses.parts.schedule import Schedule
from pipelines.messages import format_value

_OUTCOME_COLOURS = {"repaired": base.BLUE, "running": base.SKY, "failed": base.VERMILION}
_PAPER_TICKS = (1e-6, 1e-5, 1e-4, 3e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.6, 0.9, 0.99)
_FEW_BARS = 40


def ranking(view: View, result: GammaResult) -> go.Figure:
    basis, rows = result.question.basis, result.ranking
    chart = base.figure(view, "chart.row", f"chart.operating_{basis}")
    width = 0.8 if rows.height <= _FEW_BARS else rows["row_number"].diff().max()
    for outcome, colour in _OUTCOME_COLOURS.items():
        bars = rows.filter(outcome=outcome)
        if bars.height:
            chart.add_bar(
                x=bars["row_number"].to_list(),
                y=bars["operating_time"].to_list(),
                width=width,
                marker={"color": colour, "line": {"width": 0}},
                name=base.label(view, f"value.outcome.{outcome}"),
                hovertext=[for_plotly(wagon) for wagon in bars["wagon"]],
                hovertemplate="%{hovertext}: %{y:,}<extra></extra>",
            )
    if threshold := result.question.thresholds.get(basis):
        base.add_level(chart, base.label(view, "chart.requirement"), y=threshold, colour=base.ORANGE)
    text = base.label(view, "chart.row_k", rank=result.rank, value=result.reading.value)
    marker = {"bgcolor": "#333333", "font": {"color": "white"}, "arrowcolor": base.GREY, "borderpad": 4}
    chart.add_annotation(x=result.rank, y=result.reading.value, text=text, ax=0, ay=-32, arrowhead=2, **marker)
    chart.update_xaxes(dtick=1 if rows.height <= _FEW_BARS else None)
    return chart.update_layout(barmode="overlay", showlegend=True)


def _fit_chart(view: View, result: FitResult, y_title: str, scale: pl.Expr, observed: str) -> go.Figure:
    """`scale` turns the column `share`, the share failed, into the height on this chart."""
    chart = base.figure(view, "chart.time" if result.sample.unit == "table" else "chart.age", y_title)

    def heights(rows: pl.DataFrame, name: str) -> list[float]:
        return rows.select(share=pl.col(name).cast(pl.Float64)).select(scale).to_series().to_list()

    curve, time = result.curve, result.curve["time"].to_list()
    band = base.label(view, "chart.bounds", confidence=result.question.confidence)
    base.add_band(chart, time, heights(curve, "lower"), heights(curve, "upper"), band)
    if result.scale.value is not None:
        chart.add_scatter(
            x=time,
            y=heights(curve, "fitted"),
            mode="lines",
            line_color=base.BLUE,
            name=base.label(view, "chart.weibull"),
        )
    chart.add_scatter(
        x=result.points["time"].to_list(),
        y=heights(result.points, observed),
        mode="markers",
        marker={"color": base.VERMILION, "size": 6},
        name=base.label(view, "chart.observed"),
    )
    return chart


def probability_plot(view: View, result: FitResult) -> go.Figure:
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


def survival(view: View, result: FitResult) -> go.Figure:
    chart = _fit_chart(view, result, "chart.survival", 100 * (1 - pl.col("share")), "observed")
    return chart.update_xaxes(rangemode="tozero").update_yaxes(hoverformat=".2f")


def intervals(view: View, schedule: Schedule) -> go.Figure:
    chart, steps = base.figure(view, "chart.age", "chart.interval"), schedule.steps
    lines = {"interval": (base.BLUE, "solid"), "lower": (base.SKY, "dot"), "wagon_interval": (base.ORANGE, "dash")}
    for name, (colour, dash) in lines.items():
        if steps[name].is_not_null().any():
            chart.add_scatter(
                x=steps["age"].to_list(),
                y=steps[name].to_list(),
                mode="lines+markers" if name == "interval" else "lines",
                line={"color": colour, "dash": dash},
                name=base.label(view, f"chart.schedule_{name}"),
            )
    if (beyond := steps.filter("is_beyond_data")).height:
        shade = {"fillcolor": base.GREY, "opacity": 0.13, "line_width": 0, "showlegend": True}
        chart.add_vrect(beyond["age"][0], steps["age"][-1], name=base.label(view, "column.is_beyond_data"), **shade)
    return chart.update_yaxes(rangemode="tozero")
