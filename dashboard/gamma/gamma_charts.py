"""The ranking of wagons."""

import plotly.graph_objects as go

from dashboard import charts
from dashboard.markup import for_plotly
from dashboard.view import View
from pipelines.analyses.gamma.gamma import GammaResult

_OUTCOME_COLOURS = {"repaired": charts.BLUE, "running": charts.SKY, "failed": charts.VERMILION}
_FEW_BARS = 40


def ranking_chart(view: View, result: GammaResult) -> go.Figure:
    basis, rows = result.question.basis, result.ranking
    chart = charts.figure(view, "chart.row", f"chart.operating_{basis}")
    width = 0.8 if rows.height <= _FEW_BARS else rows["row_number"].diff().max()
    for outcome, colour in _OUTCOME_COLOURS.items():
        bars = rows.filter(outcome=outcome)
        if bars.height:
            chart.add_bar(
                x=bars["row_number"].to_list(),
                y=bars["operating_time"].to_list(),
                width=width,
                marker={"color": colour, "line": {"width": 0}},
                name=charts.label(view, f"value.outcome.{outcome}"),
                hovertext=[for_plotly(wagon) for wagon in bars["wagon"]],
                hovertemplate="%{hovertext}: %{y:,}<extra></extra>",
            )
    if threshold := result.question.thresholds.get(basis):
        charts.add_level(chart, charts.label(view, "chart.requirement"), y=threshold, colour=charts.ORANGE)
    if not result.shows_departures(basis):
        text = charts.label(view, "chart.row_k", rank=result.rank, value=result.reading.value)
        marker = {"bgcolor": "#333333", "font": {"color": "white"}, "arrowcolor": charts.GREY, "borderpad": 4}
        chart.add_annotation(x=result.rank, y=result.reading.value, text=text, ax=0, ay=-32, arrowhead=2, **marker)
    chart.update_xaxes(dtick=1 if rows.height <= _FEW_BARS else None)
    return chart.update_layout(barmode="overlay", showlegend=True)
