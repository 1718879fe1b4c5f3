"""`fleets`, `history`, `undo` and `remembered`: what was loaded, and how."""

from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.options import reading, warehouse
from pipelines.cli.records.load import LoadNumber, loads_data
from pipelines.errors import RefusalError
from pipelines.messages import Message


def fleets() -> Answer:
    """List the fleets."""
    from pipelines.analyses.selection import list_fleets
    from pipelines.reports.records.load import fleets_report

    with reading() as session:
        found = list_fleets(session)
    if not found:
        raise RefusalError("store.empty")
    listed = [{name: getattr(fleet, name) for name in ("name", "origin", "wagons", "latest_date")} for fleet in found]
    return Answer([fleets_report(found)], {"fleets": listed})


def history(
    load: Annotated[
        int | None, typer.Argument(min=1, max=2**31 - 1, help="Show this load, with its quality results.")
    ] = None,
    fleet: Annotated[str | None, typer.Option(help="Only this fleet.")] = None,
) -> Answer:
    """Say what the records cover and list the loads, or show one."""
    from pipelines.analyses.records.coverage import coverage
    from pipelines.analyses.records.history import load_history, read_load
    from pipelines.analyses.selection import Selection, list_fleets
    from pipelines.reports.records.coverage import coverage_report
    from pipelines.reports.records.load import gate_table, load_report
    from pipelines.reports.report import Report, Table

    with reading() as session:
        if load is not None:
            found = read_load(session, load)
            report = load_report(found)
            report.tables.extend([gate_table(found)] if found.gate.height else [])
            return Answer([report], loads_data([found]))
        loads = load_history(session, fleet)
        covered = (
            [coverage_report(coverage(session, Selection(fleet)))] if fleet or len(list_fleets(session)) == 1 else []
        )
    report = Report(Message("load.history", count=loads.height), tables=[Table(Message("load.table.history"), loads)])
    return Answer([*covered, report], {"loads": loads})


def undo(load: LoadNumber) -> Answer:
    """Take a load back, as if it had never been made."""
    from pipelines.operations.people import local_user
    from pipelines.operations.records.loading import undo_load
    from pipelines.reports.records.load import load_report
    from pipelines.reports.report import Report

    undone = undo_load(warehouse(), load, local_user())
    return Answer([Report(load_report(undone).headline)], {"load_id": load})


def remembered(
    number: Annotated[int | None, typer.Argument(min=1, max=2**31 - 1, help="The answer to change or forget.")] = None,
    fleet: Annotated[str | None, typer.Option(help="List only this fleet's.")] = None,
    value: Annotated[str | None, typer.Option("--is", help="Its new value, such as release_date or dmy.")] = None,
    forget: Annotated[bool, typer.Option("--forget", help="Forget it.")] = False,
) -> Answer:
    """List the remembered answers about how to read files, or change or forget one."""
    from pipelines.analyses.records.history import read_load
    from pipelines.analyses.records.saved_answers import saved_answers
    from pipelines.operations.people import local_user
    from pipelines.operations.records.remembering import change_answer
    from pipelines.reports.records.load import load_report
    from pipelines.reports.records.saved_answers import saved_answers_report

    if (value is not None) + forget != (number is not None):
        raise typer.BadParameter("Give an answer's number with either --is or --forget, or none of them.")
    entry = None if number is None else change_answer(warehouse(), number, value, local_user())
    with reading() as session:
        answers = saved_answers(session, fleet)
        done = [load_report(read_load(session, entry))] if entry else []
    listed = answers.select("answer_id", "fleet", "kind", "headings", "topic", "subject", "value", load_id="entry_id")
    return Answer([*done, saved_answers_report(answers)], {"answers": listed} | ({"load_id": entry} if entry else {}))
