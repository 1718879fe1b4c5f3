"""The `wagonlife` program: its list of commands."""

import atexit
import gc
import io
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from pipelines import __version__
from pipelines.cli import start
from pipelines.cli.command import Answer, register
from pipelines.cli.fleet import overview
from pipelines.cli.parts import due as maintenance
from pipelines.cli.parts import fit as life
from pipelines.cli.records import load as data
from pipelines.cli.records import review
from pipelines.cli.studies import interval as testing
from pipelines.cli.studies import study as studies

app = typer.Typer(
    help="Freight wagon reliability by GOST 34632-2020. Data lives in WAGONLIFE_HOME, or in your user data folder.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

_COMMANDS: dict[str, list[Callable[..., Answer | None]]] = {
    "Start": [start.demo, start.dashboard, start.simulate, overview.overview, overview.wagon],
    "Data": [
        data.load, data.refresh, data.fleets, data.history, data.undo, data.quarantine, data.template, data.export,
        data.backup, data.restore,
    ],
    "Review": [review.review, review.decide, review.revoke, review.catalogue],
    "Life and safety": [life.gamma, life.fit, life.schedule, maintenance.check_fit, maintenance.compare],
    "Maintenance": [
        maintenance.due, maintenance.residual_life, maintenance.release, maintenance.derailment,
        maintenance.repair_system, maintenance.flow, maintenance.recurrence,
    ],
    "Tests": [
        testing.plan, testing.wear, testing.bench_life, testing.restorations, testing.interval, testing.joints,
        studies.report,
    ],
}  # fmt: skip
for _panel, _functions in _COMMANDS.items():
    for _function in _functions:
        register(app, _function, _panel)

_study = typer.Typer(help="Saved tests: start, revise, inspect and close them.", no_args_is_help=True)
_STUDY_COMMANDS: list[Callable[..., Answer]] = [
    studies.new, studies.save, studies.export, studies.list_, studies.show, studies.inspections, studies.draw,
    studies.finding, studies.close,
]  # fmt: skip
for _function in _STUDY_COMMANDS:
    register(_study, _function)
app.add_typer(_study, name="study", rich_help_panel="Tests")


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
    gc.set_threshold(200_000)  # At the default, a quarter of Great Expectations' import goes to the collector.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A Windows code page has no γ.
    atexit.register(gc.freeze)  # Spares the last collection, of objects that the exit frees anyway.
    app(prog_name="wagonlife")
