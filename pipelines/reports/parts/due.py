"""The plan of deep diagnostics in words."""

from dataclasses import replace

from pipelines.analyses.paging import ALL, Page, Window
from pipelines.analyses.parts.due import HORIZON_MONTHS
from pipelines.analyses.parts.due_plan import Listing, WorkPlan, listed_wagons
from pipelines.messages import Message
from pipelines.reports.parts.schedule import law_sources, laws_table
from pipelines.reports.report import Figure, Report, Table, Tone, sources_of

_SHORT = (
    "wagon",
    "action",
    "due_date",
    "due_cause",
    "batch",
    "part",
    "catch_share",
    "next_repair_date",
    "due_if_cracks",
)


def due_report(plan: WorkPlan) -> Report:
    dates = plan.dates
    question, forecast = dates.question, dates.forecast
    interval = Message("due.interval", lower=forecast.lower, upper=forecast.upper, confidence=question.confidence)
    expected: float | None = float(f"{forecast.expected:.2g}") if forecast.expected < 10 else round(forecast.expected)
    if not dates.has_own_record:
        expected, interval = None, Message("due.no_forecast")
    terms = {name: Message(f"value.{name}.{getattr(question, name)}") for name in ("risk_of", "estimate")}
    headline, tone = _headline(plan)
    is_partly_dated = dates.unknown and dates.wagons and not dates.laws.untested
    counts = {"overdue": dates.overdue, "own_stops": plan.own_stops, "at_repairs": plan.at_repairs}
    return Report(
        headline,
        tone,
        details=[
            *_why(plan),
            *(dates.laws.possible_cracks if dates.overdue_if_cracks else []),
            *([dates.laws.untested] if dates.laws.untested else []),
            *([Message("due.unknown", count=dates.unknown)] if is_partly_dated else []),
            *([Message("due.terms", risk=question.risk, **terms)] if dates.wagons else []),
        ],
        figures=[
            *(Figure(term, count) for term, count in counts.items() if dates.wagons),
            *(
                [Figure("expected_failures", expected, interval, {"months": HORIZON_MONTHS})]
                if dates.wagons or expected
                else []
            ),
        ],
        notices=[*(batch.finding for batch, _ in dates.laws.batches), *dates.notices],
        tables=[
            Table(Message("due.table.gains"), plan.gains if dates.has_own_record else plan.gains.clear()),
            *([Table(Message("due.table.workload"), plan.workload)] if dates.wagons else []),
            laws_table(dates.laws.table),
        ],
        sources=list(dict.fromkeys([*sources_of(dates.scope), *law_sources(dates.laws)])),
    )


def _headline(plan: WorkPlan) -> tuple[Message, Tone]:
    dates = plan.dates
    if not dates.wagons:
        return Message("due.no_dates" if dates.laws.untested else "due.all_unknown", count=dates.unknown), "open"
    key = "due.headline." + ("overdue" if dates.overdue else "none")
    headline = Message(key, count=dates.overdue, total=dates.wagons, date=dates.scope.as_of)
    if dates.overdue_if_cracks:
        headline = Message("due.headline.if_cracks", result=headline, count=dates.overdue_if_cracks)
    if dates.is_borrowed and not dates.question.preset:
        return Message("due.headline.provisional", result=headline), "open"
    is_open = dates.unknown or plan.own_stops or dates.overdue_if_cracks
    return headline, "bad" if dates.overdue else "open" if is_open else "good"


def _why(plan: WorkPlan) -> list[Message]:
    """The chief causes among the overdue, and what inspecting them gains."""
    overdue = plan.ordered.filter("is_overdue")
    if overdue.is_empty():
        return []
    counts = overdue.group_by("due_cause", "batch", maintain_order=True).len().head(4)
    causes = [
        Message(
            "due.cause_named" if batch else "due.cause",
            cause=Message(f"value.due_cause.{cause}"),
            batch=batch,
            count=count,
        )
        for cause, batch, count in counts.iter_rows()
    ]
    gain = plan.gains.row(0, named=True)
    caught = Message(
        "due.gain",
        count=gain["inspected"],
        caught=float(f"{gain['caught']:.2g}"),
        at_random=float(f"{gain['at_random']:.1g}"),
    )
    return [
        Message("due.why", causes=causes),
        *([caught] if plan.dates.has_own_record and plan.dates.wagons > gain["inspected"] else []),
    ]


def due_table(plan: WorkPlan, listing: Listing, window: Window = ALL) -> Table:
    """A page of it has only the columns that the work needs."""
    page = listed_wagons(plan, listing, window)
    rows = page.rows.select(_SHORT) if window.size and "action" in page.rows else page.rows
    if not plan.dates.has_own_record:
        rows = rows.drop("catch_share", "year_risk", strict=False)
    rows = rows.drop(name for name in ("batch", "due_if_cracks") if name in rows and not rows[name].count())
    return Table(Message(f"due.table.{listing}"), rows, page.total, {"part": Message("term.limiting_part.name")})


def due_workbook(plan: WorkPlan) -> Report:
    """The report with every wagon: all by date, and then each list that has any."""
    listings: list[Listing] = ["by_date", "own_stop", "at_repair", "unknown", "gone"]
    tables = [table for listing in listings if (table := due_table(plan, listing)).total]
    report = due_report(plan)
    return replace(report, tables=[*tables, *report.tables])


def diagnostics_table(page: Page) -> Table:
    return Table.of(Message("due.table.diagnosed"), page)
