"""The forecast in words."""

from dataclasses import replace

import polars as pl

from pipelines.analyses.fleet.forecast import CONFIDENCE, FleetForecast
from pipelines.analyses.fleet.forecast_budget import budget, unpriced
from pipelines.analyses.paging import Page
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, sources_of


def _step(lower: float, upper: float) -> int:
    """A forecast is rounded to two digits of its interval's width, in a sentence and in a figure alike."""
    return int(10 ** max(len(str(round(upper - lower))) - 2, 0))


def _rounded(expected: float, lower: float, upper: float) -> int:
    return round(expected / _step(lower, upper)) * _step(lower, upper)


def outlook(forecast: FleetForecast) -> Message | None:
    given = {"uncouplings": forecast.uncouplings, "repairs": forecast.planned_repairs}
    parts = [Message(f"forecast.about.{name}", count=_rounded(**vars(one))) for name, one in given.items() if one]
    if not parts:
        return None
    coming = parts[0] if len(parts) == 1 else Message("common.both", one=parts[0], other=parts[1])
    sentence = Message("forecast.headline", months=forecast.horizon, coming=coming, last=forecast.last_day)
    return sentence if forecast.tried_months >= forecast.horizon else Message("forecast.provisional", result=sentence)


def forecast_report(forecast: FleetForecast, prices: pl.DataFrame) -> Report:
    cost, months = budget(forecast, prices), forecast.months
    counts = {"coming_uncouplings": forecast.uncouplings, "coming_repairs": forecast.planned_repairs}
    figures = [_figure(term, one.expected, one.lower, one.upper) for term, one in counts.items() if one]
    if cost:
        figures.append(_figure("budget", cost.expected, round(cost.lower), round(cost.upper)))
        months = months.with_columns(cost.by_month.round())
    elif len(figures) == len(counts):
        kinds = [Message(f"value.repair.{kind}") for kind in unpriced(forecast, prices)]
        figures.append(Figure("budget", None, Message("forecast.needs_prices", kinds=kinds)))
    if forecast.retirements:
        figures.append(Figure("coming_retirements", forecast.retirements, Message("forecast.not_a_repair")))
    else:
        months = months.drop("retirements")
    whole = pl.selectors.float().round(0 if forecast.wagons > 500 else 1)
    bounds = {name: Message(f"overview.column.{name}", confidence=CONFIDENCE) for name in ("lower", "upper")}
    errors = {f"{name}_share": Message(f"forecast.column.{name}") for name in ("error", "plain_error", "repairs_error")}
    backtest = forecast.backtest.rename({name.removesuffix("_share"): name for name in errors})
    tables = [
        Table(
            Message("forecast.table.months"),
            _filled(months.with_columns(whole)),
            headings=bounds | {"last_day": Message("forecast.column.last_day")},
        ),
        Table(
            Message("forecast.table.parts"),
            forecast.parts.with_columns(whole),
            headings=bounds | {"expected": Message("column.uncouplings")},
        ),
        Table(
            Message("forecast.table.backtest"), backtest, headings=errors | {"months": Message("forecast.column.ahead")}
        ),
        Table(Message("forecast.table.prices"), prices),
    ]
    return Report(
        outlook(forecast) or Message("forecast.none"),
        "plain" if forecast.tried_months >= forecast.horizon and not forecast.withheld else "open",
        [
            *forecast.withheld,
            *_how_it_did(forecast),
            *([Message("forecast.of_whom", count=forecast.wagons)] if figures else []),
        ],
        figures,
        forecast.notices,
        [table for table in tables if table.rows.height and figures],
        sources_of(forecast.scope),
    )


def forecast_workbook(forecast: FleetForecast, prices: pl.DataFrame, wagons: Page, retiring: Page) -> Report:
    report, parts = forecast_report(forecast, prices), forecast.parts["part"]
    headings = {part: Message(f"value.part.{part}") for part in parts}
    by_month = [Table(Message("forecast.table.parts_by_month"), forecast.parts_by_month, headings=headings)]
    listed = [wagons_table(wagons), *([retirements_table(retiring)] if retiring.total else [])]
    return replace(report, tables=[*report.tables, *(by_month if len(parts) else []), *listed])


def _figure(term: str, expected: float, lower: int, upper: int) -> Figure:
    step = _step(lower, upper)
    ends = {"lower": lower // step * step, "upper": -(-upper // step) * step}
    return Figure(term, _rounded(expected, lower, upper), Message("due.interval", **ends, confidence=CONFIDENCE))


def _filled(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.select(column.name for column in rows if column.count())


def _how_it_did(forecast: FleetForecast) -> list[Message]:
    if forecast.uncouplings is None:
        return []
    if forecast.backtest.is_empty():
        return [Message("forecast.untried")]
    farthest = forecast.backtest.row(-1, named=True)
    errors = {name: max(round(farthest[name], 2), 0.01) for name in ("error", "plain_error")}
    tried = Message(
        "forecast.tried_plain" if forecast.is_plain else "forecast.tried", months=farthest["months"], **errors
    )
    return [tried, *([Message("forecast.no_further")] if forecast.tried_months < forecast.horizon else [])]


def wagons_table(page: Page) -> Table:
    return Table.of(Message("forecast.table.wagons"), page)


def retirements_table(page: Page) -> Table:
    return Table.of(Message("forecast.table.retirements"), page)
