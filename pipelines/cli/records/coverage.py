"""`coverage` and `answer`: what the journals cover, and the questions about that."""

import datetime as dt
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import Group, OutputOptions
from pipelines.cli.options import FleetName, date_option, day, reading, warehouse
from pipelines.messages import Message

if TYPE_CHECKING:
    from pipelines.analyses.records.statements import Statements
    from pipelines.intake.entries import Stated


def _first_day(text: str) -> dt.date | Literal["build"]:
    if text == "build":
        return "build"
    for spelling in ("%Y-%m-%d", "%d.%m.%Y"):
        with suppress(ValueError):
            return dt.datetime.strptime(text, spelling).date()
    raise typer.BadParameter("--from takes a date, such as 2023-07-01 or 01.07.2023, or the word build.")


def _stated(
    covers: Annotated[
        Literal["all", "planned", "latest", "nothing"] | None,
        typer.Option(help="A journal lists all stops, planned repairs, each wagon's latest stop, or nothing in full."),
    ] = None,
    from_day: Annotated[
        str | None, typer.Option("--from", metavar="DATE|build", help="The first day for which it is complete.")
    ] = None,
    to: Annotated[dt.datetime | None, date_option("The last day for which it is complete.")] = None,
    wagons: Annotated[
        Literal["fleet", "branch", "named"] | None,
        typer.Option(help="It covers the whole fleet, its own branch, or only the wagons that it names."),
    ] = None,
) -> "Stated":
    from pipelines.intake.entries import Stated

    return Stated(covers, None if from_day is None else _first_day(from_day), day(to), wagons)


StatedOptions = Annotated["Stated", Group(_stated)]


def coverage(
    output: OutputOptions,
    stated: StatedOptions,
    load: Annotated[
        int | None, typer.Argument(min=1, max=2**31 - 1, help="The load to correct, or to show the fleet of.")
    ] = None,
    fleet: FleetName = None,
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Confirm the load's statement, or all of the fleet's, as they stand.")
    ] = False,
    out: Annotated[Path | None, typer.Option(help="Write the wagons under a question to this .xlsx file.")] = None,
) -> Answer:
    """Show what each journal covers and the open questions, or confirm or correct what they cover."""
    from pipelines.analyses.questions import questioned_wagons
    from pipelines.analyses.records.history import read_load
    from pipelines.analyses.records.statements import fleet_statements
    from pipelines.operations.people import local_user
    from pipelines.operations.records.statements import confirm_fleet, correct_statement
    from pipelines.reports.records.statements import answer_sheet
    from pipelines.reports.spreadsheets import require_ending, workbook_bytes
    from pipelines.warehouse.files import write_whole

    if load is None and stated:
        raise typer.BadParameter("Give the number of the load to correct.")
    if out:
        require_ending(out, ".xlsx")
    entry = None
    if load is not None and (stated or confirm):
        entry = correct_statement(warehouse(), load, stated, local_user(), confirms=confirm)
    elif confirm:
        entry = confirm_fleet(warehouse(), fleet, local_user())
    with reading() as session:
        found = fleet_statements(session, fleet if load is None else read_load(session, load).fleet)
        if out:
            table, notes = answer_sheet(questioned_wagons(session, found.fleet.fleet_id))
            write_whole(out, workbook_bytes([table], output.language, notes))
    return _shown(found, entry)


def answer(
    question: Annotated[int | None, typer.Argument(min=1, help="Its number in `wagonlife coverage`.")] = None,
    fleet: FleetName = None,
    reply: Annotated[
        Literal["complete", "missing", "sold", "bought", "parked", "renumbered", "not_ours"] | None,
        typer.Option("--is", help="The answer."),
    ] = None,
    on: Annotated[dt.datetime | None, date_option("The day on which the wagons were sold, bought or parked.")] = None,
    wagon: Annotated[list[str] | None, typer.Option(help="Only for this wagon; may be repeated.")] = None,
    new_number: Annotated[str | None, typer.Option(help="The number that a renumbered wagon has now.")] = None,
    sheet: Annotated[Path | None, typer.Option(help="The sheet from `coverage --out`, filled in.")] = None,
) -> Answer:
    """Answer a question about what the records cover: for all its wagons, for some, or by a sheet."""
    from pipelines.analyses.records.statements import fleet_statements
    from pipelines.intake.containers.folders import printable
    from pipelines.operations.people import local_user
    from pipelines.operations.records.answers import Reply, answer_by_sheet, answer_question

    if sheet and not (question or reply or on or wagon or new_number):
        entry = answer_by_sheet(warehouse(), fleet, sheet, printable(sheet.name), local_user())
    elif reply and (question or wagon) and not sheet:
        given = Reply(reply, day(on), new_number, wagon or ())
        entry = answer_question(warehouse(), fleet, question, given, local_user())
    else:
        raise typer.BadParameter("Give --is with a question's number or with --wagon; or give --sheet alone.")
    with reading() as session:
        return _shown(fleet_statements(session, fleet), entry)


def _shown(found: "Statements", entry: int | None) -> Answer:
    from pipelines.reports.records.statements import statements_report
    from pipelines.reports.report import Report

    done = [
        Report(Message("statements.recorded", entry=entry, text=one.text))
        for one in found.entries
        if one.load_id == entry
    ]
    return Answer([*done, statements_report(found)], _data(found) | ({"load_id": entry} if entry else {}))


def _data(found: "Statements") -> dict[str, Any]:
    files = [
        {name: getattr(one, name) for name in ("load_id", "file", "covers", "wagons", "is_stated", "is_confirmed")}
        | {"from": one.first_day or "build", "to": one.last_day}
        for one in found.files
    ]
    questions = [
        {name: getattr(one, name) for name in ("question", "text", "answers")}
        | {"from": one.first_day, "to": one.last_day}
        for one in found.open_questions
    ]
    return {"fleet": found.fleet.name, "files": files, "questions": questions}
