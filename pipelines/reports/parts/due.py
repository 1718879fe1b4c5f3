"""The fleet's schedule, release from repair and derailment, in words."""

from pipelines.analyses.paging import Page
from pipelines.analyses.parts.due import HORIZON_MONTHS, FleetSchedule
from pipelines.analyses.parts.release import Derailment, Release
from pipelines.messages import Message
from pipelines.reports.parts.fit import law_sources
from pipelines.reports.report import Figure, Report, Table, amount, message_column, sources_of


def due_report(schedule: FleetSchedule) -> Report:
    question, forecast = schedule.question, schedule.forecast
    interval = Message("due.interval", lower=forecast.lower, upper=forecast.upper, confidence=question.confidence)
    expected: float | None = float(f"{forecast.expected:.3g}")
    if not question.preset and all(law.cautious is None for law in schedule.laws.laws.values()):
        expected, interval = None, Message("due.no_forecast")
    terms = {name: Message(f"value.{name}.{getattr(question, name)}") for name in ("risk_of", "estimate")}
    headline = Message(
        "due.headline." + ("overdue" if schedule.overdue else "none"),
        count=schedule.overdue,
        total=schedule.wagons,
        date=schedule.scope.as_of,
    )
    is_provisional = schedule.is_borrowed and not question.preset
    return Report(
        Message("due.headline.provisional", result=headline) if is_provisional else headline,
        "open"
        if is_provisional or (schedule.unknown and not schedule.overdue)
        else "bad"
        if schedule.overdue
        else "good",
        details=[
            *([Message("due.unknown", count=schedule.unknown)] if schedule.unknown else []),
            Message("due.terms", risk=question.risk, **terms),
            *([Message("due.borrowed")] if schedule.laws.is_borrowed and not is_provisional else []),
        ],
        figures=[
            Figure("overdue", schedule.overdue),
            Figure("due_within_year", schedule.due_within_year),
            Figure("expected_failures", expected, interval, {"months": HORIZON_MONTHS}),
        ],
        notices=schedule.notices,
        tables=[
            Table(Message("due.table.workload"), schedule.workload),
            Table(Message("schedule.table.parts"), schedule.laws.table),
        ],
        sources=list(dict.fromkeys([*sources_of(schedule.scope), *law_sources(schedule.laws)])),
    )


def due_table(page: Page) -> Table:
    return Table.of(Message("due.table.wagons"), page, part=Message("term.limiting_part.name"))


def release_report(release: Release) -> Report:
    parts = release.parts
    allowed = int(parts["may_return"].sum())
    tables = [Table(Message("release.table.parts"), parts), Table(Message("release.table.sets"), release.sets)]
    headline = Message("release.headline.list", allowed=allowed, total=parts.height)
    if "line" not in parts:
        part, tables = parts.row(0, named=True), []
        headline = Message(
            "release.headline." + ("may" if allowed else "may_not"),
            part=Message(f"value.part.{part['part']}"),
            **{name: amount(part[f"{name}_months"], "months") for name in ("age", "residual")},
            months=amount(part["months_to_repair"], "months"),
        )
    estimate = Message("value.estimate." + ("lower" if release.is_lower else "point"))
    is_provisional = any(release.laws.models[part].source == "stand_in" for part in parts["part"].unique())
    return Report(
        Message("due.headline.provisional", result=headline) if is_provisional else headline,
        "open" if is_provisional or 0 < allowed < parts.height else "good" if allowed else "bad",
        details=[Message("release.terms", risk=release.risk, estimate=estimate)],
        notices=release.notices,
        tables=tables,
        sources=law_sources(release.laws),
    )


def event_name(event: int) -> Message:
    return Message(f"release.event.{min(event, 8)}", number=event)


def derailment_report(result: Derailment) -> Report:
    values = {
        "probability": result.probability,
        "age": amount(result.age, "months"),
        "months": amount(result.months, "months"),
    }
    details = []
    if result.missing_sufficient:
        details.append(Message("release.no_data", events=[event_name(event) for event in result.missing_sufficient]))
    if climb := [event for event in result.missing if event not in result.missing_sufficient]:
        details.append(Message("release.no_climb_data", events=climb))
    events = result.events.clone().insert_column(
        1, message_column("event", [event_name(event) for event in result.events["event_number"]])
    )
    return Report(
        Message("release.headline.derailment" + ("_partial" if result.missing else ""), **values),
        details=details,
        notices=[Message("release.crack_is_not_derailment")],
        tables=[Table(Message("release.table.events"), events)],
    )
