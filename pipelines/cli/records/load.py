"""`load`, `refresh`, `quarantine` and `template`: bringing records in."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

import typer

from pipelines.cli import terminal
from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions
from pipelines.cli.fleet.work import write_work_lists
from pipelines.cli.options import Columns, TableFile, column_pairs, pairs, reading, warehouse
from pipelines.cli.records.coverage import StatedOptions
from pipelines.messages import Message
from pipelines.quality.gate_process import warm_up

if TYPE_CHECKING:
    from pipelines.analyses.records.history import Load
from pipelines.cli.command import said

KindName = Literal["journal", "wagons", "parts", "restorations", "wear", "joints", "mileages", "diagnostics", "wheels"]
RepairKind = Literal["planned", "depot", "overhaul", "unplanned"]
LoadNumber = Annotated[
    int, typer.Argument(metavar="LOAD", min=1, max=2**31 - 1, help="Its number in `wagonlife history`.")
]


def loads_data(loads: "list[Load]") -> dict[str, Any]:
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


def load(
    output: OutputOptions,
    files: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Tables, the railway's XML replies and text reports, folders or zips."),
    ],
    stated: StatedOptions,
    fleet: Annotated[str | None, typer.Option(help="Fleet to load into; a new name starts a new one.")] = None,
    kind: Annotated[KindName | None, typer.Option(help="Default: told from the headings.")] = None,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, typer.Option(help="Order of day, month and year.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1251. Default: detected.")] = None,
    column: Columns = None,
    repair: Annotated[RepairKind | None, typer.Option(help="The kind of repair of a whole journal.")] = None,
    repair_code: Annotated[
        list[str] | None,
        typer.Option(metavar="CODE=KIND", help="What a journal's own code for a repair means; `none` for no repair."),
    ] = None,
    fault_code: Annotated[
        list[str] | None,
        typer.Option(
            metavar="OWN=CODE", help="The catalogue's code for an own fault code, or `none`. The fleet keeps it."
        ),
    ] = None,
    snapshot: Annotated[
        bool | None,
        typer.Option("--snapshot/--no-snapshot", help="It gives only each wagon's latest stop. Default: recognised."),
    ] = None,
    sheet: Annotated[list[str] | None, typer.Option(help="Read only this sheet; may be repeated.")] = None,
    remember: Annotated[
        bool, typer.Option("--remember", help="Keep these choices for the fleet's later files.")
    ] = False,
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Confirm that its journals are complete for what they are taken to cover.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check the files and store nothing.")] = False,
) -> Answer:
    """Load files into a fleet: all of them, or none."""
    warm_up()  # Before the imports, which take a second.
    from pipelines.intake.containers.folders import printable
    from pipelines.intake.entries import Source
    from pipelines.intake.kinds import FIELDS, KINDS
    from pipelines.intake.layout.header import Choices
    from pipelines.intake.own_codes import as_own_code
    from pipelines.operations.people import local_user
    from pipelines.operations.records.loading import load_files
    from pipelines.operations.records.preview import preview
    from pipelines.reports.records.load import load_report

    columns = column_pairs(column, FIELDS)
    codes = pairs("--repair-code takes CODE=KIND", repair_code, (*get_args(RepairKind), "none"))
    if stated.covers and snapshot not in (None, stated.covers == "latest"):
        raise typer.BadParameter("--covers contradicts --snapshot or --no-snapshot.")
    faults = {as_own_code(own): code for own, code in pairs("--fault-code takes OWN=CODE", fault_code).items()}
    choices = Choices(
        KINDS[kind] if kind else None,
        columns,
        date_order,
        encoding,
        repair,
        codes,
        snapshot,
        tuple(sheet or ()),
        frozenset(faults),
    )
    sources = [
        Source(
            path, printable(path.name or path.resolve().name), choices, remember, stated=stated, is_confirmed=confirm
        )
        for path in files
    ]
    with terminal.progress(output) as progress:
        if dry_run:
            loads = preview(warehouse(), sources, fleet, progress, faults).loads
        else:
            loads = load_files(warehouse(), sources, fleet, local_user(), progress, meanings=faults)
    return Answer([load_report(load, is_preview=dry_run) for load in loads], loads_data(loads))


def refresh(
    output: OutputOptions,
    inbox: Annotated[Path | None, typer.Option(help="Default: `inbox` in the data folder.")] = None,
    work_to: Annotated[Path | None, typer.Option(help="A folder into which to write each fleet's work list.")] = None,
) -> Answer:
    """Load what has arrived in the inbox, a subfolder a fleet. Exits 1 if a file is refused or stuck."""
    from pipelines.operations.people import local_user
    from pipelines.operations.records.inbox import refresh as run_refresh
    from pipelines.reports.records.load import load_report
    from pipelines.reports.report import Report

    with terminal.progress(output, is_for_cron=True) as progress:
        run = run_refresh(warehouse(), inbox, local_user(), output.language, progress)
    for problem in run.problems:
        terminal.complain(problem, output.language)
    written = write_work_lists(work_to, output.language) if work_to and warehouse().current() else []
    done = Message("load.log.done", loaded=len(run.loads), refused=len(run.refused), skipped=len(run.skipped))
    details = [Message("common.written", path=str(path)) for path in written]
    summary = Report(done, details=details, notices=run.harmless_waits, shows_all_notices=True)
    data: dict[str, Any] = {
        "refused": [{"file": file, "cause": one.cause} for file, one in run.refused],
        "skipped": run.skipped,
    }
    data |= {"work_lists": list(map(str, written))}
    return Answer(
        [*map(load_report, run.loads), summary], loads_data(run.loads) | data, exit_code=int(bool(run.problems))
    )


def quarantine(output: OutputOptions, load: LoadNumber, out: TableFile) -> Answer:
    """Write a load's rejected rows as a sheet to fix and load again."""
    from pipelines.analyses.records.quarantine import rows_to_fix
    from pipelines.reports.records.load import fixing_sheet
    from pipelines.reports.spreadsheets import require_ending, write_table

    require_ending(out, ".xlsx", ".csv")
    with reading() as session:
        sheet = fixing_sheet(*rows_to_fix(session, load))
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
    from pipelines.warehouse.files import write_whole

    require_ending(out, ".xlsx")
    table, notes = blank(kind)
    write_whole(out, workbook_bytes([table], output.language, notes))
    return said("common.written", {"file": str(out)}, path=str(out))
