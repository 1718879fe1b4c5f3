"""`work`: what each wagon needs in the coming months."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal, get_args

import typer

from pipelines import paths
from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions
from pipelines.cli.options import SelectionOptions, reading
from pipelines.cli.parts.options import Workbook
from pipelines.messages import Language
from pipelines.reports.json_data import scope_data

Reason = Literal["planned_repair", "wheel", "diagnostics", "standing", "end_of_life", "claim"]


def work(
    output: OutputOptions,
    selection: SelectionOptions,
    months: Annotated[int, typer.Option(help="How far ahead: 1 to 12.")] = 1,
    reason: Annotated[
        list[str] | None, typer.Option(help=f"Only this one; may be repeated. Of: {', '.join(get_args(Reason))}.")
    ] = None,
    limit: Annotated[int, typer.Option(min=1, help="How many wagons to list; with --json, how many tasks.")] = 20,
    out: Workbook = None,
) -> Answer:
    """The work list: which wagons need what, by when, and why."""
    from pipelines.analyses.fleet.work import work_list
    from pipelines.analyses.fleet.work_tasks import WorkQuestion
    from pipelines.analyses.paging import Window
    from pipelines.intake.definitions.settings import read_settings
    from pipelines.reports.fleet.work import shared_stop_text, task_text, work_report, work_table, work_workbook
    from pipelines.reports.spreadsheets import write_report

    if not set(reason or ()) <= set(get_args(Reason)):
        raise typer.BadParameter(f"--reason takes one of: {', '.join(get_args(Reason))}.")
    settings = read_settings(paths.home())
    with reading() as session:
        found = work_list(session, WorkQuestion(selection, months, settings.wheels, settings.claims)).only(reason or ())
    if out:
        write_report(out, work_workbook(found), output.language)
    scope = found.tasks.scope
    tasks = [
        {name: task[name] for name in ("wagon", "reason", "date", "is_new")}
        | {"text": task_text(task, scope.as_of), "one_stop": shared_stop_text(task)}
        for task in found.rows.head(limit).iter_rows(named=True)
    ]
    data = {
        "counts": found.counts,
        "wagons": found.rows["wagon"].n_unique(),
        "new_since": found.previous_day,
        "tasks": tasks,
    }
    report = replace(work_report(found), tables=[work_table(found, Window(limit))] if tasks else [])
    return Answer([report], data | scope_data(scope))


def write_work_lists(folder: Path, language: Language) -> list[Path]:
    """For the refresh: the coming month's list of each of the user's own fleets, named by its as-of date."""
    from pipelines.analyses.fleet.work import work_list
    from pipelines.analyses.fleet.work_tasks import WorkQuestion
    from pipelines.analyses.selection import Selection, list_fleets
    from pipelines.intake.definitions.settings import read_settings
    from pipelines.operations.records.fleet_names import as_file_name
    from pipelines.reports.fleet.work import work_workbook
    from pipelines.reports.spreadsheets import write_report

    settings, written = read_settings(paths.home()), []
    folder.mkdir(parents=True, exist_ok=True)
    with reading() as session:
        for fleet in list_fleets(session):
            if fleet.origin == "user":
                found = work_list(session, WorkQuestion(Selection(fleet.name), 1, settings.wheels, settings.claims))
                written.append(folder / f"{as_file_name(fleet.name)} {fleet.latest_date}.xlsx")
                write_report(written[-1], work_workbook(found), language)
    return written
