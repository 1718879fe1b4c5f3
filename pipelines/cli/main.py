"""The `wagonlife` program: its list of commands."""

import atexit
import gc
import os
from collections.abc import Callable
from typing import Annotated

import typer

from pipelines import __version__
from pipelines.cli import start
from pipelines.cli.answer import Answer
from pipelines.cli.command import Commands, register
from pipelines.cli.fleet import flow, forecast, overview, recurrence, wagon, wheels, work
from pipelines.cli.gamma import gamma
from pipelines.cli.parts import check_fit, compare, derailment, due, fit, release, repair_system, schedule
from pipelines.cli.records import backup, coverage, events, fleets, history, load, review
from pipelines.cli.studies import documents, inspections, interval, joints, plan, restorations, study, wear
from pipelines.cli.terminal import spell_out_missing_signs

app = typer.Typer(
    help="Freight wagon reliability by GOST 34632-2020. Data lives in WAGONLIFE_HOME, or in your user data folder.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    cls=Commands,
    context_settings={"max_content_width": 110},
)

_COMMANDS: dict[str, list[Callable[..., Answer | None]]] = {
    "Start": [start.demo, start.dashboard, start.simulate],
    "Records": [
        load.load, load.refresh, load.quarantine, load.template, history.fleets, history.history, history.undo,
        history.remembered, coverage.coverage, coverage.answer,
        review.review, review.decide, review.revoke, review.withdraw, review.catalogue,
        events.export, backup.backup, backup.restore,
    ],
    "Fleet": [
        overview.overview, work.work, wheels.wheels, wagon.wagon, forecast.forecast, forecast.prices, flow.flow,
        recurrence.recurrence,
    ],
    "γ-percent life": [gamma.gamma],
    "Parts": [
        fit.fit, check_fit.check_fit, compare.compare, due.due, due.diagnosed, schedule.schedule,
        schedule.residual_life, release.release, derailment.derailment, repair_system.repair_system,
    ],
    "Studies": [
        plan.plan, wear.wear, wear.bench_life, restorations.restorations, interval.interval, joints.joints,
        documents.report,
    ],
}  # fmt: skip
for _panel, _functions in _COMMANDS.items():
    for _function in _functions:
        register(app, _function, _panel)

_fleet = typer.Typer(help="Rename or delete a fleet.", no_args_is_help=True, cls=Commands)
register(_fleet, fleets.rename)
register(_fleet, fleets.delete)
app.add_typer(_fleet, name="fleet", rich_help_panel="Records")

_study = typer.Typer(help="Saved tests: start, revise, inspect and close them.", no_args_is_help=True, cls=Commands)
_STUDY_COMMANDS: list[Callable[..., Answer]] = [
    study.new, study.save, study.export, study.list_, study.show, inspections.inspections, inspections.draw,
    inspections.finding, study.close,
]  # fmt: skip
for _function in _STUDY_COMMANDS:
    register(_study, _function)
app.add_typer(_study, name="study", rich_help_panel="Studies")


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"wagonlife {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    pass


def main() -> None:
    # Our matrices are small, and the idle threads of NumPy and SciPy would spin while DuckDB needs the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # At the default, a quarter of Great Expectations' import goes to the collector.
    spell_out_missing_signs()
    atexit.register(gc.freeze)  # Spares the last collection, of objects that the exit frees anyway.
    app(prog_name="wagonlife")
