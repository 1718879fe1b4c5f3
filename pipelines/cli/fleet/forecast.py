"""`forecast` and `prices`: what is coming, and what it will cost."""

from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions
from pipelines.cli.options import FleetName, SelectionOptions, reading, warehouse
from pipelines.cli.parts.options import Workbook
from pipelines.messages import Message
from pipelines.reports.json_data import scope_data


def forecast(
    output: OutputOptions,
    selection: SelectionOptions,
    months: Annotated[int, typer.Option(help="How far ahead: 1 to 24.")] = 12,
    out: Workbook = None,
) -> Answer:
    """Uncouplings and planned repairs to come, their cost, and the forecast's back-test."""
    from pipelines.analyses.fleet.forecast import fleet_forecast, fleet_prices, repair_wagons, retiring_wagons
    from pipelines.analyses.fleet.forecast_budget import budget
    from pipelines.reports.fleet.forecast import forecast_report, forecast_workbook
    from pipelines.reports.spreadsheets import write_report

    with reading() as session:
        result, priced = fleet_forecast(session, selection, months), fleet_prices(session, selection.fleet)
        if out:
            wagons = repair_wagons(session, selection, result.last_day)
            retiring = retiring_wagons(session, selection, result.last_day)
            write_report(out, forecast_workbook(result, priced, wagons, retiring), output.language)
    data = {
        name: getattr(result, name)
        for name in ("wagons", "uncouplings", "planned_repairs", "retirements", "months", "parts", "backtest")
    }
    cost = budget(result, priced)
    data["budget"] = cost and {name: getattr(cost, name) for name in ("expected", "lower", "upper")}
    data["method"] = "plain" if result.is_plain else "cycle"
    return Answer([forecast_report(result, priced)], data | scope_data(result.scope))


def prices(
    fleet: FleetName = None,
    unplanned: Annotated[float | None, typer.Option(help="The mean cost of an uncoupling.")] = None,
    depot: Annotated[float | None, typer.Option(help="Of a depot repair.")] = None,
    overhaul: Annotated[float | None, typer.Option(help="Of an overhaul.")] = None,
) -> Answer:
    """Show a fleet's prices of repairs, or set them. With them the forecast is a budget."""
    from pipelines.analyses.fleet.forecast import fleet_prices
    from pipelines.operations.fleet.prices import set_prices
    from pipelines.operations.people import local_user
    from pipelines.reports.report import Report, Table

    given = {"unplanned": unplanned, "depot": depot, "overhaul": overhaul}
    set_prices(warehouse(), fleet, {kind: price for kind, price in given.items() if price is not None}, local_user())
    with reading() as session:
        rows = fleet_prices(session, fleet)
    report = Report(
        Message("forecast.priced", count=rows.height), tables=[Table(Message("forecast.table.prices"), rows)]
    )
    return Answer([report], {"prices": dict(rows.select("repair", "price").iter_rows())})
