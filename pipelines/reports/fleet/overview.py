"""The overview in words."""

import polars as pl

from pipelines.analyses.fleet.gaps import Gaps
from pipelines.analyses.fleet.overview import Overview, OverviewFigure
from pipelines.analyses.fleet.overview_attention import Attention
from pipelines.analyses.fleet.overview_groups import CONFIDENCE
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, Tone, amount, sources_of

_SMALL = 0.1  # Below it two decimals would lose the figure, or show it as 0.
_LEAST_STAYS = 5  # With fewer, one wagon that waited for a part would name a depot the slowest.


def attention_report(attention: Attention) -> Report:
    """What is wrong with the wagons. The most pressing matter is the headline."""
    if not attention.of_wagons:
        is_sure = not attention.unchecked and not any(concern.is_urgent for concern in attention.of_data)
        return Report(Message("overview.all_clear"), "good" if is_sure else "plain", notices=attention.unchecked)
    first, *others = attention.of_wagons
    details = [concern.message for concern in others]
    return Report(first.message, "bad" if first.is_urgent else "open", details, notices=attention.unchecked)


def gaps_report(attention: Attention, gaps: Gaps) -> Report | None:
    """What to mend or to load next."""
    details = [*(concern.message for concern in attention.of_data), *gaps.to_load]
    return Report(Message("gaps.title"), details=details) if details else None


def depots_report(stays: pl.DataFrame) -> Report | None:
    """None where no stop has both its depot and its release."""
    if stays.is_empty():
        return None
    usual = stays.filter(pl.col("uncouplings") >= _LEAST_STAYS).sort("days_in_repair", "depot")
    headline = Message("overview.depots.too_few", least=_LEAST_STAYS)
    if usual.height > 1:
        quickest, slowest = (Message("overview.depots.one", **usual.row(end, named=True)) for end in (0, -1))
        headline = Message("overview.depots.range", quickest=quickest, slowest=slowest, least=_LEAST_STAYS)
    headings = {"days_in_repair": Message("overview.depots.mean")}
    table = Table(Message("overview.depots.title"), stays, headings=headings)
    return Report(headline, details=[Message("overview.depots.basis")], tables=[table])


def _figure(name: str, figure: OverviewFigure, *, is_sound: bool) -> Figure:
    assert figure.value is not None
    is_share = name.endswith("share")

    scale = 100 if is_share else 1

    def shown(value: float) -> Message:
        if 0 < scale * value < _SMALL and not is_share:
            return Message("common.text", text=float(f"{value:.2g}"))
        number = Message("overview.number" if scale * value < 10 else "overview.large_number", value=scale * value)
        return Message("overview.per_cent", value=number) if is_share else number

    if figure.lower is not None and figure.upper is not None and not is_sound:
        bounds = Message("overview.bounds", lower=shown(figure.lower), upper=shown(figure.upper), confidence=CONFIDENCE)
        return Figure(name, shown(figure.value), bounds)
    if figure.previous is None:
        return Figure(name, shown(figure.value), Message("overview.no_previous"))
    now, before = scale * figure.value, scale * figure.previous
    places = 2 if max(now, before) < 10 else 1
    change = now - before if max(now, before) < _SMALL else round(round(now, places) - round(before, places), places)
    size = Message("overview.points", value=abs(change)) if is_share else amount(float(f"{abs(change):.3g}"), "number")
    way = "up" if change > 0 else "down" if change < 0 else "same"
    return Figure(
        name, shown(figure.value), Message(f"overview.change.{way}", size=size, previous=shown(figure.previous))
    )


def groups_report(groups: pl.DataFrame, by: str) -> Report:
    kind = "repeats" if by == "depot" else "uncouplings"
    headline, tone = _who_differs(groups, by, kind)
    not_comparable = groups["ratio"].null_count() if groups["ratio"].count() else 0
    headings = {name: Message(f"overview.column.{kind}_{name}") for name in ("events", "exposure", "rate")}
    headings |= {
        f"ratio_{name}": Message(f"overview.column.{name}", confidence=CONFIDENCE) for name in ("lower", "upper")
    }
    rows = groups.select(
        by,
        pl.when(pl.col("ratio").is_not_null()).then("standing").alias("standing"),
        pl.col("ratio", "ratio_lower", "ratio_upper").round(2),
        *("events", "exposure", "rate"),
        *([pl.col("km_a_day").round()] if groups["km_a_day"].count() else []),
    )
    details = [Message("overview.groups.not_comparable", count=not_comparable)] if not_comparable else []
    details += [Message(f"overview.groups.basis.{kind}")] if groups["ratio"].count() else []
    table = Table(Message(f"overview.by.{by}"), rows, headings=headings | {"ratio": Message("overview.column.ratio")})
    return Report(headline, tone, details, tables=[table])


def _who_differs(groups: pl.DataFrame, by: str, kind: str) -> tuple[Message, Tone]:
    if not groups["ratio"].count():
        why = "one" if groups.height == 1 else "unranked" if groups["events"].sum() else "no_events"
        return Message(f"overview.groups.{why}"), "plain"
    sentences = [
        Message(
            f"overview.groups.{standing}.{kind}", name=str(name), ratio=float(f"{ratio:.2g}"), fewer=round(1 - ratio, 2)
        )
        for name, standing, ratio in groups.filter(pl.col("standing") != "alike").select(by, "standing", "ratio").rows()
    ]
    sentences += [
        Message(f"overview.groups.runs.{runs}", name=str(name), km=km_a_day)
        for name, runs, km_a_day in groups.drop_nulls("runs").select(by, "runs", "km_a_day").rows()
    ]
    if not sentences:
        return Message("overview.groups.alike"), "plain"
    return Message("common.sentences", sentences=sentences[:5]), "bad" if "worse" in groups["standing"] else "plain"


def faults_table(faults: pl.DataFrame) -> Table:
    return Table(Message("overview.faults"), faults.drop("fault_key"))


def overview_report(overview: Overview) -> Report:
    period = Message("overview.period", first=overview.first_day, last=overview.last_day, months=overview.months)
    share = overview.covered_share
    is_counted = overview.figures["per_wagon_year"].value is not None
    details = [Message("overview.counted", count=overview.uncouplings)] if is_counted else []
    if not share:
        advice = "questions.answer_first" if overview.scope.questions else "coverage.what_to_load"
        period, details = Message("overview.withheld", period=period), [Message(advice)]
    elif not overview.is_sound:
        cause = "snapshots" if overview.is_from_snapshots else "questions" if overview.scope.questions else "part"
        period = Message("overview.provisional", period=period)
        details += [Message(f"overview.covered.{cause}", share=round(share, 2) or share)]
    months_with_figures = overview.trend.filter(pl.any_horizontal(pl.exclude("month_to").is_not_null()))
    return Report(
        period,
        details=details,
        figures=[
            _figure(name, figure, is_sound=overview.is_sound)
            for name, figure in overview.figures.items()
            if figure.value is not None
        ],
        notices=overview.notices,
        tables=[
            Table(Message("overview.pareto"), overview.pareto),
            Table(Message("overview.trend"), months_with_figures),
        ],
        sources=sources_of(overview.scope),
    )
