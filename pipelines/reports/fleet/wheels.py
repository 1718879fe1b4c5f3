"""The wheels to watch, in words."""

import polars as pl

from pipelines.analyses.fleet.wheels import UNCOUPLINGS_FOR_A_LAW, WheelOutlook
from pipelines.analyses.paging import ALL, Page, Window
from pipelines.limits import FRESH_READING_DAYS
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, sources_of

WATCHED = ("wagon", "is_at_limit", "risk", "flange_mm", "wheel", "rim_mm", "rim_wheel", "read_on", "file", "line")
# The share of fewer uncouplings than this is mostly chance, so only their count is given.
_LEAST_FOR_A_SHARE = 10


def wheels_report(outlook: WheelOutlook) -> Report:
    watch, sources = outlook.watch, sources_of(outlook.watch.scope)
    if watch.rows.is_empty():
        key = "wheels.headline.stale" if watch.last_read_on else "wheels.headline.no_readings"
        return Report(Message(key, date=watch.last_read_on, days=FRESH_READING_DAYS), "open", sources=sources)
    question, wagons = watch.question, watch.rows.height
    headline = Message(
        "wheels.headline.at_limit" if watch.at_limit else "wheels.headline.none",
        count=watch.at_limit,
        total=wagons,
        date=watch.scope.as_of,
    )
    details = [Message("wheels.limits", flange=question.limits.flange_mm, rim=question.limits.rim_mm)]
    details.append(Message("wheels.of_fleet", days=FRESH_READING_DAYS, wagons=watch.scope.fleet.wagons))
    figures = [Figure("wheels_at_limit", watch.at_limit), Figure("wheels_ranked", wagons)]
    if outlook.expected is not None:
        figures.append(Figure("wheels_expected", round(outlook.expected), values={"months": question.months}))
    return Report(
        headline,
        "bad" if watch.at_limit else "good",
        details,
        figures,
        [notice for notice in watch.scope.notices if notice.key.startswith(("scope.quarantined", "scope.beyond"))],
        sources=sources,
    )


def backtest_report(outlook: WheelOutlook) -> Report:
    tried, months = outlook.backtest, outlook.watch.question.months
    if tried is None:
        return Report(Message("wheels.untried"), "open", [Message("wheels.what_to_load")])
    key = "wheels.tried" if tried["uncouplings"] >= _LEAST_FOR_A_SHARE else "wheels.tried_on_few"
    shares = {name: round(tried[name], 2) for name in ("first_5_share", "first_10_share")}
    details = [Message("wheels.how_tried", trials=tried["trials"], months=months)]
    details += [Message("wheels.on_a_sample", one_in=outlook.one_in)] if outlook.one_in > 1 else []
    if outlook.law is None:
        is_short = tried["uncouplings"] < UNCOUPLINGS_FOR_A_LAW
        details.append(
            Message("wheels.no_chance.few" if is_short else "wheels.no_chance.no_link", least=UNCOUPLINGS_FOR_A_LAW)
        )
    headings = {name: Message(f"wheels.column.{name}") for name in ("day", "uncouplings", "first_5", "first_10")}
    table = Table(Message("wheels.table.trials"), outlook.trials, headings=headings)
    return Report(Message(key, **tried | shares), details=details, tables=[table])


def watch_table(outlook: WheelOutlook, window: Window = ALL) -> Table:
    page = Page.of(outlook.rows.select(WATCHED).with_columns(pl.col("flange_mm", "rim_mm").round(1)), window)
    chance = Message("wheels.column.risk", months=outlook.watch.question.months)
    rows = page.rows if outlook.law else page.rows.drop("risk")
    return Table(Message("wheels.table.watch"), rows, page.total, {"risk": chance})
