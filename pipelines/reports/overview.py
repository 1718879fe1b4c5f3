"""The overview and the wagon's card, in words."""

import polars as pl

from pipelines.analyses.attention import Attention
from pipelines.analyses.indicators import CONFIDENCE, Indicator, Indicators
from pipelines.analyses.wagon import WagonCard
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, Tone, amount, sources_of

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


def _figure(name: str, figure: Indicator) -> Figure:
    if figure.value is None:
        return Figure(name, None, figure.missing)
    is_share = name.endswith("share")

    scale = 100 if is_share else 1

    def shown(value: float) -> Message:
        if 0 < scale * value < _SMALL and not is_share:
            return Message("common.text", text=float(f"{value:.2g}"))
        return Message("overview.per_cent" if is_share else "overview.number", value=scale * value)

    if figure.previous is None:
        return Figure(name, shown(figure.value), Message("overview.no_previous"))
    now, before = scale * figure.value, scale * figure.previous
    change = now - before if max(now, before) < _SMALL else round(round(now, 2) - round(before, 2), 2)
    size = Message("overview.points", value=abs(change)) if is_share else shown(abs(change))
    way = "up" if change > 0 else "down" if change < 0 else "same"
    return Figure(
        name, shown(figure.value), Message(f"overview.change.{way}", size=size, previous=shown(figure.previous))
    )


def group_table(indicators: Indicators, by: str) -> Table:
    kind = "repeats" if by == "depot" else "uncouplings"
    headings = {name: Message(f"overview.column.{kind}_{name}") for name in ("events", "exposure", "rate")}
    bounds = {name: Message(f"overview.column.{name}", confidence=CONFIDENCE) for name in ("lower", "upper")}
    return Table(Message(f"overview.by.{by}"), indicators.groups[by].drop("overall"), headings=headings | bounds)


def indicators_report(indicators: Indicators) -> Report:
    """Its tables are the Pareto table, the trend, and then each grouping."""
    return Report(
        Message("overview.period", first=indicators.first_day, last=indicators.scope.as_of, months=indicators.months),
        figures=[_figure(name, figure) for name, figure in indicators.figures.items()],
        notices=indicators.notices,
        tables=[
            Table(Message("overview.pareto"), indicators.pareto),
            Table(Message("overview.trend"), indicators.trend),
            *(group_table(indicators, by) for by, rows in indicators.groups.items() if rows.height),
        ],
        sources=sources_of(indicators.scope),
    )


def wagon_report(card: WagonCard) -> Report:
    facts, due = card.facts, card.due
    about = Message("wagon.about", **{name: facts[name] for name in ("maker", "model", "build_date")})
    source = (
        Message("wagon.registered", file=facts["file"], line=facts["line"])
        if facts["file"]
        else Message("wagon.unregistered")
    )
    planned = pl.col("repair_kind").is_in(["planned", "depot", "overhaul"]).fill_null(value=False)
    readings = [
        *card.events["mileage_km"].drop_nulls(),
        *([facts["mileage_km"]] if facts["mileage_km"] and facts["mileage_as_of"] <= card.scope.as_of else []),
    ]
    figures = [
        Figure("wagon_uncouplings", card.events.filter(~planned)["event_date"].n_unique()),
        Figure(
            "wagon_mileage",
            amount(max(readings, default=None), "km"),
            None if readings else Message("overview.missing.mileage"),
        ),
    ]
    tone: Tone
    if isinstance(due, Message):
        headline, details, tone = Message("wagon.headline.no_date", wagon=facts["wagon"]), [due], "plain"
    else:
        state = "overdue" if due["is_overdue"] else "due"
        headline = Message(
            f"wagon.headline.{state}",
            wagon=facts["wagon"],
            date=due["due_date"],
            part=Message(f"value.part.{due['part']}"),
        )
        details, tone = [Message("wagon.as_of", date=card.scope.as_of)], "bad" if due["is_overdue"] else "good"
        figures += [
            Figure("wagon_diagnosed", due["diagnosed_date"]),
            Figure("wagon_risk_run", amount(due["run_risk"], "share"), Message("wagon.accepted", risk=card.risk)),
        ]
    events = card.events.select(
        "event_date",
        "wording",
        "fault_ru",
        "fault_en",
        "mileage_km",
        "status",
        "file",
        "line",
        "failure_class",
        "is_dangerous",
        "release_date",
        "depot",
    )
    tables = [Table(Message("load.table.events"), events.reverse())]
    if card.parts is not None:
        tables.insert(0, Table(Message("wagon.parts", risk=card.risk), card.parts))
    return Report(headline, tone, [about, source, *details], figures, card.notices, tables, sources_of(card.scope))
