"""Options that several commands take."""

import datetime as dt
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from pipelines import paths
from pipelines.cli.command import Group

if TYPE_CHECKING:
    from pipelines.analyses.gamma.question import GammaQuestion
    from pipelines.analyses.selection import Selection
    from pipelines.warehouse.session import Session
    from pipelines.warehouse.store import Warehouse


def date_option(text: str) -> Any:
    return typer.Option(formats=["%Y-%m-%d", "%d.%m.%Y"], metavar="DATE", help=text)


def pairs(usage: str, given: list[str] | None, allowed: Sequence[str] = ()) -> dict[str, str]:
    """Of an option that is repeated as NAME=VALUE. With no list of `allowed` values, any will do."""
    found = {name: value for name, _, value in (pair.rpartition("=") for pair in given or ())}
    if "" in found or (allowed and not set(found.values()) <= set(allowed)):
        raise typer.BadParameter(f"{usage}, with one of: {', '.join(allowed)}." if allowed else f"{usage}.")
    return found


def column_pairs(given: list[str] | None, fields: Iterable[str]) -> dict[str, str]:
    return pairs("--column takes HEADING=FIELD", given, [*fields, "ignore"])


def table_column_pairs(given: list[str] | None, table: Path | None, fields: Iterable[str]) -> dict[str, str]:
    if given and table is None:
        raise typer.BadParameter("--column goes with --table.")
    return column_pairs(given, fields)


def day(moment: dt.datetime | None) -> dt.date | None:
    return moment.date() if moment else None


def ending(as_of: dt.date | None, complete_to: dt.datetime | None) -> dt.date | None:
    """The day to which a journal is said to be complete is the as-of date, unless that is earlier."""
    if as_of and complete_to and complete_to.date() < as_of:
        raise typer.BadParameter("--complete-to is before --as-of.")
    return as_of or day(complete_to)


FleetName = Annotated[str | None, typer.Option(help="May be left out while there is one fleet.")]
Confidence = Annotated[float, typer.Option(help="Confidence of the bounds, between 0.5 and 1.")]
Risk = Annotated[float, typer.Option(help="Accepted probability of a failure, between 0 and 1.")]
Preset = Annotated[str | None, typer.Option(help="Use named parameters, such as mazhidov-2016, and no fits.")]
Part = Annotated[Literal["side_frame", "bolster", "wheel", "coupler", "yoke"], typer.Option(help="The critical part.")]
CompleteTo = Annotated[dt.datetime | None, date_option("State that the journal is complete to this day.")]
Columns = Annotated[list[str] | None, typer.Option(metavar="HEADING=FIELD", help="Map a column, or `ignore` it.")]
TableFile = Annotated[Path, typer.Option(help="File to write: .xlsx, .csv or .parquet.")]


def _selection(
    fleet: FleetName = None,
    as_of: Annotated[dt.datetime | None, date_option("End of observation. Default: the fleet's latest date.")] = None,
    observed_from: Annotated[dt.datetime | None, date_option("Look only at the time from this day.")] = None,
    model: Annotated[list[str] | None, typer.Option(help="Only this model; may be repeated.")] = None,
    maker: Annotated[list[str] | None, typer.Option(help="Only this maker; may be repeated.")] = None,
    built_from: Annotated[int | None, typer.Option(metavar="YEAR", help="Only wagons built in or after.")] = None,
    built_to: Annotated[int | None, typer.Option(metavar="YEAR", help="Only wagons built in or before.")] = None,
) -> "Selection":
    from pipelines.analyses.selection import Selection

    return Selection(
        fleet, day(as_of), day(observed_from), tuple(model or ()), tuple(maker or ()), built_from, built_to
    )


SelectionOptions = Annotated["Selection", Group(_selection)]


def _gamma_question(
    selection: SelectionOptions,
    gamma: Annotated[float, typer.Option(help="Per cent of wagons that must last.")] = 90,
    indicator: Annotated[
        Literal["first", "between", "overhaul"],
        typer.Option(help="Build to first planned repair, between planned repairs, or build to overhaul."),
    ] = "first",
    basis: Annotated[Literal["months", "km"], typer.Option(help="Unit of the value shown.")] = "months",
    required_years: Annotated[float | None, typer.Option(help="Required life in years.")] = None,
    required_km: Annotated[float | None, typer.Option(help="Required life in km.")] = None,
    confidence: Confidence = 0.9,
    after_repair: Annotated[int, typer.Option(help="For `between`: the planned repair that starts the period.")] = 1,
    closed: Annotated[bool, typer.Option("--closed", help="Close the test at the as-of date.")] = False,
    skip_no_mileage: Annotated[
        bool, typer.Option("--skip-no-mileage", help="By km, leave out wagons with no mileage.")
    ] = False,
    accounted: Annotated[
        Literal["annex", "clause"], typer.Option(help="Accounted faults: those of annex Ж, or all of clause 9.3.")
    ] = "annex",
    complete_to: CompleteTo = None,
) -> "GammaQuestion":
    from pipelines.analyses.gamma.question import GammaQuestion

    return GammaQuestion(
        replace(selection, as_of=ending(selection.as_of, complete_to)),
        gamma,
        indicator,
        basis,
        required_years,
        required_km,
        confidence,
        after_repair,
        closed,
        skip_no_mileage,
        accounted=accounted,
        is_journal_complete=complete_to is not None,
    )


GammaOptions = Annotated["GammaQuestion", Group(_gamma_question)]


def warehouse() -> "Warehouse":
    from pipelines.warehouse.store import Warehouse

    return Warehouse(paths.home())


def reading() -> "AbstractContextManager[Session]":
    return warehouse().read()
