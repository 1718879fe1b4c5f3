"""The documents' charts. Matplotlib draws them, since Plotly would need a browser to make an image."""

import io
from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pipelines.analyses.gamma.gamma import GammaResult
from pipelines.analyses.studies.interval import IntervalResult
from pipelines.analyses.studies.wear import Wear
from pipelines.messages import Language, Message, format_value
from pipelines.reports.studies.interval import quantity_name

# Light against dark, so that they stay apart on a black-and-white printer.
_OUTCOMES = {"repaired": "#56B4E9", "running": "#DDDDDD", "failed": "#A03A00"}


def _drawn(language: Language, x: Message, y: Message | None, draw: Callable[[Any], None], height: float = 3) -> bytes:
    figure = Figure(figsize=(7.2, height), layout="constrained")
    axes = figure.subplots()
    draw(axes)
    axes.set_xlabel(x.text(language))
    axes.set_ylabel(y.text(language) if y else "")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: format_value(round(float(value), 9), language)))
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize=9)
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=170)
    return stream.getvalue()


def ranking(result: GammaResult, language: Language) -> bytes:
    basis, rows = result.question.basis, result.ranking

    def draw(axes: Any) -> None:
        width = 0.8 if rows.height <= 40 else rows["row_number"].diff().max()
        for (outcome,), bars in rows.group_by("outcome", maintain_order=True):
            label = Message(f"value.outcome.{outcome}").text(language)
            axes.bar(bars["row_number"], bars["operating_time"], width, color=_OUTCOMES[outcome], label=label)
        if threshold := result.question.thresholds.get(basis):
            axes.axhline(threshold, color="black", linestyle="--", label=Message("chart.requirement").text(language))
        if not result.shows_departures(basis):
            label = Message("chart.row_k", rank=result.rank, value=result.reading.value).text(language)
            axes.plot(result.rank, result.reading.value, "v", color="black", markersize=9, label=label)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))

    return _drawn(language, Message("chart.row"), Message(f"chart.operating_{basis}"), draw)


def wear(result: Wear, group: str, language: Language) -> bytes:
    rows = result.measurements.filter(part_group=group)

    def draw(axes: Any) -> None:
        axes.plot(
            rows["time"],
            rows["size_mm"],
            "o",
            color="#0072B2",
            markersize=4,
            label=Message("chart.measured").text(language),
        )
        if rows["limit_mm"][-1] is not None:
            axes.axhline(
                rows["limit_mm"][-1], color="#A03A00", linestyle="--", label=Message("chart.limit").text(language)
            )
        if result.checkpoints.height and (points := result.checkpoints.filter(part_group=group)).height:
            axes.plot(
                points["time"],
                points["allowed_mm"],
                "D",
                color="black",
                label=Message("chart.checkpoints").text(language),
            )
        axes.set_xlim(left=0)

    return _drawn(language, Message(f"chart.operating_{result.basis}"), Message("column.size_mm"), draw, 2.6)


def interval(result: IntervalResult, language: Language) -> bytes:
    found, levels = result.interval, result.levels
    far = 1.25 * max(found.upper or 0, found.lower or 0, levels.high if levels else 0)

    def draw(axes: Any) -> None:
        axes.plot(
            [found.lower, found.upper or far],
            [0, 0],
            color="#56B4E9",
            linewidth=10,
            solid_capstyle="butt",
            label=Message("chart.interval_found").text(language),
        )
        if found.estimate is not None:
            axes.plot(found.estimate, 0, "o", color="black", label=Message("column.value").text(language))
        if levels:
            label = Message("chart.levels" if levels.low < levels.high else "chart.requirement").text(language)
            axes.vlines([levels.low, levels.high], -1, 1, color="#A03A00", linestyle="--", label=label)
        axes.set(xlim=(0, far), ylim=(-1, 1), yticks=[])

    title = Message(
        "chart.with_unit",
        name=quantity_name(result, result.question.quantity),
        unit=Message(f"interval.unit.{result.totals.unit}"),
    )
    return _drawn(language, title, None, draw, 1.6)
