"""The overview in words."""

from pipelines.analyses.fleet.overview import CONFIDENCE, Overview, OverviewFigure
from pipelines.analyses.fleet.overview_attention import Attention
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, Tone, sources_of

_SMALL = 0.1  # Below it two decimals would lose the figure, or show it as 0.


def attention_report(attention: Attention) -> Report:
    count = len(attention.concerns)
    tone: Tone = (
        "bad"
        if any(concern.is_urgent for concern in attention.concerns)
        else "open"
        if count
        else "plain"
        if attention.unchecked
        else "good"
    )
    headline = Message("overview.headline" if count else "overview.all_clear", count=count)
    return Report(headline, tone, [concern.message for concern in attention.concerns], notices=attention.unchecked)


def _figure(name: str, figure: OverviewFigure, *, is_sound: bool) -> Figure:
    if figure.value is None:
        return Figure(name, None, figure.missing)
    is_share = name.endswith("share")

    scale = 100 if is_share else 1

    def shown(value: float) -> Message:
        if 0 < scale * value < _SMALL and not is_share:
            return Message("common.text", text=float(f"{value:.2g}"))
        return Message("overview.per_cent" if is_share else "overview.number", value=scale * value)

    if figure.lower is not None and figure.upper is not None and not is_sound:
        bounds = Message("overview.bounds", lower=shown(figure.lower), upper=shown(figure.upper), confidence=CONFIDENCE)
        return Figure(name, shown(figure.value), bounds)
    if figure.previous is None:
        return Figure(name, shown(figure.value), Message("overview.no_previous"))
    now, before = scale * figure.value, scale * figure.previous
    change = now - before if max(now, before) < _SMALL else round(round(now, 2) - round(before, 2), 2)
    size = Message("overview.points", value=abs(change)) if is_share else shown(abs(change))
    way = "up" if change > 0 else "down" if change < 0 else "same"
    return Figure(
        name, shown(figure.value), Message(f"overview.change.{way}", size=size, previous=shown(figure.previous))
    )


def group_table(overview: Overview, by: str) -> Table:
    kind = "repeats" if by == "depot" else "uncouplings"
    headings = {name: Message(f"overview.column.{kind}_{name}") for name in ("events", "exposure", "rate")}
    bounds = {name: Message(f"overview.column.{name}", confidence=CONFIDENCE) for name in ("lower", "upper")}
    return Table(Message(f"overview.by.{by}"), overview.groups[by].drop("overall"), headings=headings | bounds)


def overview_report(overview: Overview) -> Report:
    """Its tables are the Pareto table, the trend, and then each grouping."""
    period = Message("overview.period", first=overview.first_day, last=overview.last_day, months=overview.months)
    share, details = overview.covered_share, []
    if not share:
        period, details = Message("overview.withheld", period=period), [Message("coverage.what_to_load")]
    elif not overview.is_sound:
        cause = "snapshots" if overview.is_from_snapshots else "part"
        period = Message("overview.provisional", period=period)
        details = [Message(f"overview.covered.{cause}", share=round(share, 2) or share)]
    return Report(
        period,
        details=details,
        figures=[_figure(name, figure, is_sound=overview.is_sound) for name, figure in overview.figures.items()],
        notices=overview.notices,
        tables=[
            Table(Message("overview.pareto"), overview.pareto),
            Table(Message("overview.trend"), overview.trend),
            *(group_table(overview, by) for by, rows in overview.groups.items() if rows.height),
        ],
        sources=sources_of(overview.scope),
    )
