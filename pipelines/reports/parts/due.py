"""The wagons' due dates in words."""

from pipelines.analyses.paging import Page
from pipelines.analyses.parts.due import HORIZON_MONTHS, DueDates
from pipelines.messages import Message
from pipelines.reports.parts.schedule import law_sources
from pipelines.reports.report import Figure, Report, Table, sources_of


def due_report(schedule: DueDates) -> Report:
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
