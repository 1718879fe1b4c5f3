"""Commands that bring data in, take it out and keep it safe."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

import typer

from pipelines.cli import terminal
from pipelines.cli.command import Answer, OutputOptions
from pipelines.cli.options import SelectionOptions, TableFile, reading, warehouse
from pipelines.errors import RefusalError
from pipelines.messages import Message

if TYPE_CHECKING:
    from pipelines.analyses.records.history import Load

KindName = Literal["journal", "wagons", "parts", "restorations", "wear", "joints", "mileages"]
RepairKind = Literal["planned", "depot", "overhaul", "unplanned"]
LoadNumber = Annotated[
    int, typer.Argument(metavar="LOAD", min=1, max=2**31 - 1, help="Its number in `wagonlife history`.")
]


def said(key: str, data: dict[str, Any], /, **values: Any) -> Answer:
    """An answer of one sentence."""
    from pipelines.reports.report import Report

    return Answer([Report(Message(key, **values))], data)


def _loads_data(loads: "list[Load]") -> dict[str, Any]:
    from pipelines.analyses.records.history import COUNTS
    from pipelines.quality.screening import cause_message

    counts = ("rows_read", *COUNTS)
    files = [
        {name: getattr(load, name) for name in ("load_id", "fleet", "file", "kind", *counts, "notes", "warnings")}
        | {
            "quarantined": [
                {"file": file, "line": line, "cause": cause_message(cause, heading, cell)}
                for file, line, cause, heading, cell, _ in load.quarantined.iter_rows()
            ]
        }
        for load in loads
    ]
    return {name: sum(getattr(load, name) for load in loads) for name in counts} | {"files": files}


def _pairs(usage: str, given: list[str] | None, allowed: Sequence[str]) -> dict[str, str]:
    pairs = {name: value for name, _, value in (pair.rpartition("=") for pair in given or ())}
    if "" in pairs or not set(pairs.values()) <= set(allowed):
        raise typer.BadParameter(f"{usage}, with one of: {', '.join(allowed)}.")
    return pairs


def load(
    output: OutputOptions,
    files: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Tables, the railway's XML replies and text reports, folders or zips."),
    ],
    fleet: Annotated[str | None, typer.Option(help="Fleet to load into; a new name starts a new one.")] = None,
    kind: Annotated[KindName | None, typer.Option(help="Default: told from the headings.")] = None,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, typer.Option(help="Order of day, month and year.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1251. Default: detected.")] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="HEADING=FIELD", help="Map a column, or `ignore` it.")
    ] = None,
    repair: Annotated[RepairKind | None, typer.Option(help="The kind of repair of a whole journal.")] = None,
    repair_code: Annotated[
        list[str] | None, typer.Option(metavar="CODE=KIND", help="What a journal's own code for a repair means.")
    ] = None,
    snapshot: Annotated[
        bool | None,
        typer.Option("--snapshot/--no-snapshot", help="It gives only each wagon's latest stop. Default: recognised."),
    ] = None,
    remember: Annotated[
        bool, typer.Option("--remember", help="Keep these choices for every file with this header.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check the files and store nothing.")] = False,
) -> Answer:
    """Load files into a fleet: all of them, or none."""
    from pipelines.intake.containers.folders import printable
    from pipelines.intake.entries import Source
    from pipelines.intake.layout.header import IGNORE, Choices
    from pipelines.intake.layout.kinds import FIELDS, KINDS
    from pipelines.operations.loading import load_files, preview
    from pipelines.operations.people import local_user
    from pipelines.reports.records.load import load_report

    columns = _pairs("--column takes HEADING=FIELD", column, [*FIELDS, IGNORE])
    codes = _pairs("--repair-code takes CODE=KIND", repair_code, get_args(RepairKind))
    choices = Choices(KINDS[kind] if kind else None, columns, date_order, encoding, repair, codes, snapshot)
    sources = [Source(path, printable(path.name or path.resolve().name), choices, remember) for path in files]
    with terminal.progress(output) as progress:
        if dry_run:
            loads = preview(warehouse(), sources, fleet)
        else:
            loads = load_files(warehouse(), sources, fleet, local_user(), progress)
    return Answer([load_report(load, is_preview=dry_run) for load in loads], _loads_data(loads))


def refresh(
    output: OutputOptions,
    inbox: Annotated[Path | None, typer.Option(help="Default: `inbox` in the data folder.")] = None,
) -> Answer:
    """Load what has arrived in the inbox, a subfolder a fleet. Exits 1 if anything was refused."""
    from pipelines.operations.inbox import refresh as run_refresh
    from pipelines.operations.people import local_user
    from pipelines.reports.records.load import load_report
    from pipelines.reports.report import Report

    with terminal.progress(output) as progress:
        run = run_refresh(warehouse(), inbox, local_user(), output.language, progress)
    for problem in run.problems:
        terminal.complain(problem, output.language)
    done = Message("load.log.done", loaded=len(run.loads), refused=len(run.refused), skipped=len(run.skipped))
    summary = Report(done, notices=[Message("load.log.skipped", file=name) for name in run.skipped])
    data = {"refused": [{"file": file, "cause": cause} for file, cause in run.refused], "skipped": run.skipped}
    return Answer(
        [*map(load_report, run.loads), summary], _loads_data(run.loads) | data, exit_code=int(bool(run.problems))
    )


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
            report.tables.append(gate_table(found))
            return Answer([report], _loads_data([found]))
        loads = load_history(session, fleet)
        covered = (
            [coverage_report(coverage(session, Selection(fleet)))] if fleet or len(list_fleets(session)) == 1 else []
        )
    report = Report(Message("load.history", count=loads.height), tables=[Table(Message("load.table.history"), loads)])
    return Answer([*covered, report], {"loads": loads})


def undo(load: LoadNumber) -> Answer:
    """Take a load back, as if it had never been made."""
    from pipelines.operations.loading import undo_load
    from pipelines.operations.people import local_user

    undone = undo_load(warehouse(), load, local_user())
    return said("load.headline.undone", {"load_id": load}, load_id=load, file=undone.file)


def quarantine(output: OutputOptions, load: LoadNumber, out: TableFile) -> Answer:
    """Write a load's rejected rows as a sheet to mend and load again."""
    from pipelines.analyses.records.history import rows_to_mend
    from pipelines.reports.records.load import mending_sheet
    from pipelines.reports.spreadsheets import require_ending, write_table

    require_ending(out, ".xlsx", ".csv")
    with reading() as session:
        sheet = mending_sheet(*rows_to_mend(session, load))
    write_table(out, sheet, output.language)
    return said("common.rows_written", {"rows": sheet.rows.height}, count=sheet.rows.height, path=str(out))


def template(
    output: OutputOptions,
    kind: Annotated[KindName, typer.Argument()],
    out: Annotated[Path, typer.Option(help="An .xlsx file.")],
) -> Answer:
    """Write a blank sheet for a kind of file."""
    from pipelines.reports.records.load import template as blank
    from pipelines.reports.spreadsheets import require_ending, workbook_bytes
    from pipelines.warehouse.store import write_whole

    require_ending(out, ".xlsx")
    table, notes = blank(kind)
    write_whole(out, workbook_bytes([table], output.language, notes))
    return said("common.written", {"file": str(out)}, path=str(out))


def export(
    output: OutputOptions,
    what: Annotated[Literal["events"], typer.Argument(help="What to export.")],
    selection: SelectionOptions,
    out: TableFile,
) -> Answer:
    """Write a fleet's events, each with its class, status, file and line."""
    from pipelines.analyses.records.events import event_batches
    from pipelines.reports.report import Table
    from pipelines.reports.spreadsheets import write_table

    with (
        reading() as session,
        event_batches(session, selection) as (count, batches),
        terminal.progress(output) as progress,
    ):
        progress(Message("load.step.writing", count=count))
        write_table(out, Table(Message(f"load.table.{what}"), next(batches)), output.language, batches)
    return said("common.rows_written", {"rows": count}, count=count, path=str(out))


def backup(
    file: Annotated[Path | None, typer.Argument(help="The ZIP file to write.")] = None,
    out: Annotated[Path | None, typer.Option(help="The same, as an option.")] = None,
) -> Answer:
    """Save the warehouse, the originals and the settings as one file."""
    from pipelines.operations.backup import back_up

    target = file or out
    if target is None:
        raise typer.BadParameter("Name the file to write.")
    count = back_up(warehouse(), target)
    return said("store.backed_up", {"file": str(target), "files": count}, count=count, path=str(target))


def restore(
    file: Annotated[Path, typer.Argument(help="A file that `backup` wrote.")],
    replace: Annotated[bool, typer.Option("--replace", help="Replace the data here, after saving it.")] = False,
) -> Answer:
    """Bring a backup back."""
    from pipelines.operations.backup import restore as bring_back

    saved = bring_back(warehouse(), file, replaces=replace)
    return said(
        "store.restored_over" if saved else "store.restored",
        {"saved": saved and str(saved)},
        file=str(file),
        path=str(saved),
    )
